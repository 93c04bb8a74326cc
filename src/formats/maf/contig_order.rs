//! The comments that keep the order of each genome's contigs, which MAF itself does not.
//!
//! ```text
//! # contig-order by-name
//! # contig-order g3 3,1-2,4-40
//! ```
//!
//! The first line says that contigs go by name unless their genome has a line of the second kind.
//! That gives their ranks by name, from 1, in the order of the genome's file. Assemblers number
//! their contigs, so most genomes need no line. A long list goes on in further lines.

use std::fmt::Write;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::formats::names::natural_order;

const KEY: &str = "# contig-order ";
const BY_NAME: &str = "by-name";

/// Some readers keep a line in a buffer of fixed size.
const MOST_RUNS_IN_A_LINE: usize = 100;

/// The comments for genomes, each with the names of its contigs in their order.
pub(crate) fn comments<'a>(genomes: impl IntoIterator<Item = (&'a str, Vec<&'a str>)>) -> String {
    let mut text = format!("{KEY}{BY_NAME}\n");
    for (genome, contigs) in genomes {
        let mut sorted = contigs.clone();
        sorted.sort_by(|a, b| natural_order(a, b));
        if sorted == contigs {
            continue;
        }
        let rank = |name: &&str| sorted.partition_point(|other| natural_order(other, name).is_le());
        let ranks: Vec<usize> = contigs.iter().map(rank).collect();
        let runs = ranks.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
        for line in Vec::from_iter(runs).chunks(MOST_RUNS_IN_A_LINE) {
            writeln!(text, "{KEY}{genome} {}", line.join(",")).expect("a string grows");
        }
    }
    text
}

/// The comment for a genome whose order has been lost.
pub(crate) fn unknown(genome: &str) -> String {
    format!("{KEY}{genome} unknown\n")
}

/// What a file's comments have said.
#[derive(Default)]
pub(super) struct ContigOrders {
    by_name: bool,
    ranks: FxHashMap<String, Vec<RangeInclusive<usize>>>,
}

impl ContigOrders {
    /// Takes any comment. One that is garbled leaves its genome without an order.
    pub fn read(&mut self, comment: &[u8]) {
        let Some(Ok(rest)) = comment.strip_prefix(KEY.as_bytes()).map(str::from_utf8) else {
            return;
        };
        let Some((genome, list)) = rest.split_once(' ') else {
            self.by_name |= rest == BY_NAME;
            return;
        };
        let runs = list.split(',').map(|run| {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            first.parse().unwrap_or(0)..=last.parse().unwrap_or(0)
        });
        self.ranks.entry(genome.into()).or_default().extend(runs);
    }

    /// A genome's contigs, given by name, in the order of its file. None if that is not recorded,
    /// or if the record is for other contigs, as after a program has taken blocks out.
    pub fn arrange(&self, genome: &str, by_name: &[usize]) -> Option<Vec<usize>> {
        let Some(runs) = self.ranks.get(genome) else {
            return self.by_name.then(|| by_name.to_vec());
        };
        let mut left: Vec<Option<usize>> = by_name.iter().copied().map(Some).collect();
        let ranks = runs.iter().cloned().flatten();
        let arranged = ranks.map(|rank| left.get_mut(rank.checked_sub(1)?)?.take());
        (arranged.collect::<Option<Vec<usize>>>()).filter(|all| all.len() == by_name.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::Random;

    fn read(text: &str) -> ContigOrders {
        let mut orders = ContigOrders::default();
        text.lines().for_each(|line| orders.read(line.as_bytes()));
        orders
    }

    #[test]
    fn any_order_is_read_back() {
        let mut random = Random::new(1);
        for count in [1, 2, 3, 10, 400] {
            let by_name = Vec::from_iter(0..count);
            let mut order = by_name.clone();
            random.shuffle(&mut order[..count / 2 + 1]);
            let names = Vec::from_iter(order.iter().map(|number| format!("c{number}")));
            let text = comments([("g", names.iter().map(String::as_str).collect())]);
            assert_eq!(read(&text).arrange("g", &by_name), Some(order));
        }
    }

    #[test]
    fn only_genomes_out_of_order_take_room() {
        let text = comments([("a", vec!["c2", "c10"]), ("b", vec!["z", "c1", "c2", "c3"])]);
        assert_eq!(text, "# contig-order by-name\n# contig-order b 4,1-3\n");
    }

    #[test]
    fn a_record_that_does_not_fit_gives_no_order() {
        for list in ["2,1", "1,1,2", "1-99999999999", "3,x,1", "0-2"] {
            let orders = read(&format!("# contig-order by-name\n# contig-order g {list}"));
            assert_eq!(orders.arrange("g", &[7, 8, 9]), None, "{list}");
        }
    }
}
