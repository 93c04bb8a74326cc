//! Finds the repeats of a genome, which for a real one nobody has listed.

use super::traced::Traced;
use std::ops::Range;

const WORD: usize = 32;
/// Copies differ, so repeated words this far apart still belong to one repeat.
const LONGEST_BREAK: usize = 100;
const SHORTEST_REPEAT: usize = 200;

/// A contig's index, and a range of it.
pub(super) type Stretch = (usize, Range<usize>);

/// The stretches whose words occur again, on either strand.
pub(super) fn find(contigs: &[Traced]) -> Vec<Stretch> {
    let mut words = Vec::new();
    for (index, contig) in contigs.iter().enumerate() {
        let (mut forward, mut reverse, mut known) = (0u64, 0u64, 0);
        for (position, base) in contig.bases.iter().enumerate() {
            let Some(code) = b"ACGT".iter().position(|letter| letter == base) else {
                known = 0;
                continue;
            };
            forward = forward << 2 | code as u64;
            reverse = reverse >> 2 | (3 - code as u64) << (2 * WORD - 2);
            known += 1;
            if known >= WORD {
                let start = position + 1 - WORD;
                words.push((forward.min(reverse), (index as u32, start as u32)));
            }
        }
    }
    words.sort_unstable_by_key(|&(word, _)| word);
    let groups = words.chunk_by(|a, b| a.0 == b.0);
    let repeated = groups.filter(|group| group.len() > 1).flatten();
    let mut places: Vec<_> = repeated.map(|&(_, place)| place).collect();
    places.sort_unstable();

    let runs = places.chunk_by(|a, b| a.0 == b.0 && (b.1 - a.1) as usize <= LONGEST_BREAK);
    let stretches = runs.map(|run| {
        let ((contig, first), (_, last)) = (run[0], run[run.len() - 1]);
        (contig as usize, first as usize..last as usize + WORD)
    });
    (stretches.filter(|(_, range)| range.len() >= SHORTEST_REPEAT)).collect()
}
