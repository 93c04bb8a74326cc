//! Genomes that stand apart from the rest, and so deserve a look before anything is concluded.

use crate::analysis::stats::GenomeStats;

/// Iglewicz and Hoaglin's limit of 3.5 standard deviations, in median absolute deviations.
const DEVIATIONS: f64 = 3.5 * 1.4826;

/// Among near-identical genomes any difference is many deviations; it must also reach these.
const LEAST_SHARE_EXCESS: f64 = 0.05;
const LEAST_LENGTH_EXCESS: f64 = 0.1;

/// For each genome, what is unusual about it.
pub(crate) fn flag(genomes: &[GenomeStats]) -> Vec<Vec<&'static str>> {
    let typical_length = median(genomes.iter().map(|genome| genome.bases as f64).collect());
    let length = |genome: &GenomeStats| genome.bases as f64 / typical_length.max(1.0);
    let share = |part: u64, genome: &GenomeStats| part as f64 / genome.bases.max(1) as f64;
    let mut flags = vec![Vec::new(); genomes.len()];
    let mut flag_high = |text: &'static str, least: f64, figure: &dyn Fn(&GenomeStats) -> f64| {
        let values: Vec<f64> = genomes.iter().map(figure).collect();
        let middle = median(values.clone());
        let spread = median(values.iter().map(|value| (value - middle).abs()).collect());
        for (flags, value) in flags.iter_mut().zip(values) {
            if value - middle > (DEVIATIONS * spread).max(least) {
                flags.push(text);
            }
        }
    };
    flag_high("much unaligned", LEAST_SHARE_EXCESS, &|genome| {
        share(genome.private, genome)
    });
    flag_high("many ambiguous bases", LEAST_SHARE_EXCESS, &|genome| {
        share(genome.ambiguous, genome)
    });
    flag_high("long", LEAST_LENGTH_EXCESS, &length);
    flag_high("short", LEAST_LENGTH_EXCESS, &|genome| -length(genome));
    flags
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
