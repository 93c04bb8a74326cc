//! Finds the SNPs that lie far closer together than the others of their comparison.

/// A cluster is so many times denser than the background. Mutation rates along a genome differ by
/// less, and between genomes 2% apart this asks for more than can be aligned.
const LEAST_EXCESS: f64 = 20.0;

/// The expected number of clusters of one size that chance makes in a comparison, at most.
const CHANCE_CLUSTERS: f64 = 0.02;

/// However tight a cluster is, it reaches so far that it takes this many mutations on either side.
const BYSTANDERS: f64 = 0.02;

/// How many mutations in a row are tried as a cluster. Two are too few to tell.
const SIZES: [usize; 4] = [3, 5, 9, 17];

/// Marks the SNPs that are in a cluster. They are given in order, as a contig and a position, and
/// were found among `compared` bases.
pub(super) fn clustered(snps: &[(usize, usize)], compared: usize) -> Vec<bool> {
    // One mutation can change two bases side by side.
    let neighbours = snps.chunk_by(|a, b| (a.0, a.1 + 1) == *b);
    let events = neighbours.flat_map(|run| run.chunks(if run.len() == 2 { 2 } else { 1 }));
    let places = Vec::from_iter(events.clone().map(|event| event[0]));
    let marks = events.zip(clustered_events(&places, compared));
    marks
        .flat_map(|(event, mark)| event.iter().map(move |_| mark))
        .collect()
}

fn clustered_events(snps: &[(usize, usize)], compared: usize) -> Vec<bool> {
    let mut marks = vec![false; snps.len()];
    if snps.len() < SIZES[0] {
        return marks;
    }
    let rate = background(snps, compared);
    for size in SIZES {
        let widest = widest_cluster(size, snps.len(), rate);
        // The first SNP from `first` on that is not marked.
        let mut unmarked = 0;
        for (first, run) in snps.windows(size).enumerate() {
            unmarked = unmarked.max(first);
            unmarked += marks[unmarked..].iter().take_while(|&&mark| mark).count();
            let ((contig, start), (last_contig, end)) = (run[0], run[size - 1]);
            let is_tight = contig == last_contig && (end - start) as f64 <= widest;
            if unmarked < first + size && is_tight && !has_bystander(run, rate) {
                marks[unmarked..first + size].fill(true);
            }
        }
    }
    marks
}

/// Whether the longest gap of a run is likelier between mutations than among its other SNPs. A
/// dense cluster would otherwise take along the mutations that happen to lie near it.
fn has_bystander(run: &[(usize, usize)], rate: f64) -> bool {
    let gaps = run
        .windows(2)
        .map(|pair| (pair[1].1 - pair[0].1) as f64 * rate);
    let (all, longest) = gaps.fold((0.0, 0.0), |(all, longest), gap| {
        (all + gap, gap.max(longest))
    });
    let usual = (all - longest) / (run.len() - 2) as f64;
    longest > BYSTANDERS && longest > -usual * usual.ln()
}

/// The SNPs per base outside clusters, from the gap between SNPs that the median base lies in.
/// Clusters hold few bases, so they hardly move that. Counting from the short gaps up keeps out
/// the long ones where nothing was compared.
fn background(snps: &[(usize, usize)], compared: usize) -> f64 {
    /// The median of the gamma distribution of shape 2: that gap's length at a rate of 1.
    const MEDIAN_GAP: f64 = 1.678;
    let all = || snps.windows(2).map(|pair| pair[1].1 - pair[0].1);
    // Shorter gaps cannot add up to half, so they need no order.
    let short = compared / (2 * snps.len());
    let mut covered: usize = all().filter(|&gap| gap < short).sum();
    let mut gaps = Vec::from_iter(all().filter(|&gap| gap >= short));
    gaps.sort_unstable();
    let median = gaps.into_iter().find(|gap| {
        covered += gap;
        2 * covered >= compared
    });
    // Otherwise most bases lie before the first SNP or after the last.
    let gap = median.unwrap_or(compared).min(compared);
    (MEDIAN_GAP / gap as f64).min(snps.len() as f64 / compared as f64)
}

/// The greatest distance between the first and the last of `size` SNPs that makes them a cluster.
fn widest_cluster(size: usize, snps: usize, rate: f64) -> f64 {
    let followers = (size - 1) as f64;
    // Where m SNPs are expected, k or more follow one with a probability below m^k / k!.
    let factorial: f64 = (1..size).map(|factor| factor as f64).product();
    let starts = snps as f64;
    let unlikely = (CHANCE_CLUSTERS * factorial / starts).powf(followers.recip());
    unlikely.min(followers / LEAST_EXCESS) / rate
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::Random;

    fn scattered(random: &mut Random, count: usize, length: usize) -> Vec<(usize, usize)> {
        let mut snps = Vec::from_iter((0..count).map(|_| (0, random.below(length))));
        snps.sort_unstable();
        snps.dedup();
        snps
    }

    #[test]
    fn scattered_snps_stay_at_any_distance() {
        let mut random = Random::new(1);
        for count in [5, 50, 500, 20_000] {
            let (mut struck, mut all) = (0, 0);
            for _ in 0..20_000 / count {
                let marks = clustered(&scattered(&mut random, count, 1_000_000), 1_000_000);
                struck += marks.iter().filter(|&&mark| mark).count();
                all += marks.len();
            }
            assert!(100 * struck < 3 * all, "{struck} of {all} among {count}");
        }
    }

    #[test]
    fn an_import_goes_even_if_it_has_most_of_the_snps() {
        let mut random = Random::new(2);
        let mut snps = scattered(&mut random, 20, 700_000);
        let own = snps.len();
        let import = scattered(&mut random, 2000, 200_000);
        snps.extend(import.iter().map(|&(contig, at)| (contig, 700_000 + at)));
        let marks = clustered(&snps, 1_000_000);
        assert_eq!(marks.iter().position(|&mark| mark), Some(own));
        assert!(!marks[own..].contains(&false));
    }

    #[test]
    fn a_mutation_near_a_cluster_stays() {
        let mut snps = Vec::from_iter((0..20).map(|number| (0, 100_000 * number)));
        snps.extend((0..30).map(|number| (0, 510_000 + 20 * number)));
        snps.sort_unstable();
        let marks = clustered(&snps, 2_000_000);
        assert!(
            snps.iter()
                .zip(marks)
                .all(|(snp, mark)| mark == (snp.1 % 100_000 > 0))
        );
    }

    #[test]
    fn two_snps_side_by_side_are_one_mutation() {
        let marks = |third| clustered(&[(0, 50_000), (0, 50_001), (0, third)], 200_000);
        assert_eq!(marks(50_020), [false; 3]);
        assert_eq!(marks(50_002), [true; 3]);
    }

    #[test]
    fn bases_that_were_not_compared_are_no_background() {
        let mut snps = scattered(&mut Random::new(3), 1000, 50_000);
        snps.insert(0, (0, 0));
        snps.push((0, 5_000_000));
        snps.dedup();
        assert!(!clustered(&snps, 50_000).contains(&true));
    }
}
