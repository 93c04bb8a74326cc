//! Cuts a row of columns so that each genome crosses each part once, and few gaps are written.

use crate::align::blocks::{FREE_GAP, MAX_GAP, MAX_GAPS_PER_BASE};
use crate::model::atlas::{Span, length};

/// Some columns in which a genome has bases, but for short gaps.
#[derive(Clone)]
pub(super) struct Presence {
    /// Which row of the joined block this is, for which genome.
    pub track: u32,
    /// Whether the genome's bases here follow those of the presence before.
    pub continues: bool,
    pub columns: Span,
}

/// The parts in no order, each with the tracks that may have bases in it, in order. `presences` are
/// sorted by track and then by column, and leave none of the `width` columns out.
pub(super) fn cut(width: i64, presences: &[Presence]) -> Vec<(Span, Vec<u32>)> {
    let mut open = divide(0..width, &breaks(presences), presences);
    let mut parts = Vec::new();
    while let Some((columns, presences)) = open.pop() {
        let mut tracks: Vec<u32> = presences.iter().map(|presence| presence.track).collect();
        tracks.dedup();
        match cuts_to_save_gaps(&columns, &presences, tracks.len() as i64)[..] {
            [] => parts.push((columns, tracks)),
            ref cuts => open.extend(divide(columns, cuts, &presences)),
        }
    }
    parts
}

/// As [`cut`], for presences without gaps and parts without any.
pub(super) fn cut_at_all_gaps(width: i64, presences: &[Presence]) -> Vec<(Span, Vec<u32>)> {
    let ends = presences
        .iter()
        .flat_map(|presence| [presence.columns.start, presence.columns.end]);
    let mut cuts = Vec::from_iter(ends.filter(|end| (1..width).contains(end)));
    cuts.sort_unstable();
    cuts.dedup();
    let parts = divide(0..width, &cuts, presences).into_iter();
    parts
        .map(|(columns, inside)| {
            (
                columns,
                inside.iter().map(|presence| presence.track).collect(),
            )
        })
        .collect()
}

/// The fewest cuts, in order, that fall between any two presences of a track that don't continue.
fn breaks(presences: &[Presence]) -> Vec<i64> {
    let broken = presences
        .windows(2)
        .filter(|pair| pair[0].track == pair[1].track && !pair[1].continues);
    let mut rooms: Vec<(i64, i64)> = broken
        .map(|pair| (pair[1].columns.start, pair[0].columns.end))
        .collect();
    rooms.sort_unstable();
    let mut cuts: Vec<i64> = Vec::new();
    for (latest, earliest) in rooms {
        if cuts.last().is_none_or(|&cut| cut < earliest) {
            cuts.push(latest);
        }
    }
    cuts
}

fn divide(columns: Span, cuts: &[i64], presences: &[Presence]) -> Vec<(Span, Vec<Presence>)> {
    let starts = [columns.start].into_iter().chain(cuts.iter().copied());
    let ends = cuts.iter().copied().chain([columns.end]);
    let mut parts: Vec<(Span, Vec<Presence>)> = starts
        .zip(ends)
        .map(|(start, end)| (start..end, Vec::new()))
        .collect();
    for presence in presences {
        let Span { start, end } = presence.columns;
        let reached = parts[cuts.partition_point(|&cut| cut <= start)..].iter_mut();
        for (part, inside) in reached.take_while(|(part, _)| part.start < end) {
            inside.push(Presence {
                columns: start.max(part.start)..end.min(part.end),
                ..*presence
            });
        }
    }
    parts
}

/// The ends of the stretch that most exceeds the budget of gaps, if it is worth a block of its own.
fn cuts_to_save_gaps(columns: &Span, presences: &[Presence], rows: i64) -> Vec<i64> {
    let bases: i64 = presences
        .iter()
        .map(|presence| length(&presence.columns))
        .sum();
    let gaps = rows * length(columns) - bases;
    let is_in_budget = gaps as f64 <= MAX_GAPS_PER_BASE * bases as f64;
    // Taking a stretch out undoes two joins.
    let tolerated = rows * if is_in_budget { MAX_GAP } else { 2 * FREE_GAP };
    if gaps <= tolerated {
        return Vec::new();
    }
    let steps = presences
        .iter()
        .flat_map(|presence| [(presence.columns.start, 1), (presence.columns.end, -1)]);
    let mut steps: Vec<(i64, i64)> = steps.collect();
    steps.sort_unstable();
    // The stretch with the greatest sum, by Kadane's method: its excess, its gaps and its columns.
    let (mut worst, mut current) = ((0.0, 0, 0..0), (0.0, 0, columns.start..columns.start));
    let mut depth = 0;
    for &(at, step) in &steps {
        let width = at - current.2.end;
        let added = (rows - depth) * width;
        current.0 += added as f64 - MAX_GAPS_PER_BASE * (depth * width) as f64;
        current = match current.0 > 0.0 {
            true => (current.0, current.1 + added, current.2.start..at),
            false => (0.0, 0, at..at),
        };
        if current.0 > worst.0 {
            worst = current.clone();
        }
        depth += step;
    }
    let (_, gaps, stretch) = worst;
    let is_inside = |at: &i64| columns.start < *at && *at < columns.end;
    if gaps <= tolerated {
        Vec::new()
    } else if stretch == *columns {
        // Short rows are spread all along it.
        let places = steps.iter().map(|step| step.0).filter(is_inside);
        Vec::from_iter(places.min_by_key(|at| (2 * at - columns.start - columns.end).abs()))
    } else {
        [stretch.start, stretch.end]
            .into_iter()
            .filter(is_inside)
            .collect()
    }
}
