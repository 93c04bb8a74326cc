//! Cuts a finished genome into the contigs that a short-read assembler would leave.

use super::traced::{Traced, anywhere};
use super::{Random, repeats};
use std::ops::Range;

const SHARE_IN_REPEATS: f64 = 0.6;
/// Keeps contigs longer than most repeats: one that lies inside a repeat has no knowable place.
const CUT_SPACING: usize = 1_500;
const LOST_BASES: Range<usize> = 0..300;
/// Contigs from a de Bruijn graph overlap by about a word.
const OVERLAP: Range<usize> = 20..128;

/// Makes fewer cuts if there is no room for all.
pub(super) fn cut(contigs: &[Traced], cuts: usize, random: &mut Random) -> Vec<Traced> {
    let repeats = repeats::find(contigs);
    let mut places = vec![Vec::new(); contigs.len()];
    let mut try_to_cut = || {
        let (contig, position) = if !repeats.is_empty() && random.chance(SHARE_IN_REPEATS) {
            let (contig, range) = repeats[random.below(repeats.len())].clone();
            (contig, random.within(range))
        } else {
            anywhere(contigs, random)
        };
        let ends = [0, contigs[contig].len()];
        let has_room = (places[contig].iter().chain(&ends))
            .all(|&other| position.abs_diff(other) >= CUT_SPACING);
        if has_room {
            places[contig].push(position);
        }
        has_room
    };
    for _ in 0..cuts {
        (0..100).any(|_| try_to_cut());
    }

    let mut pieces = Vec::new();
    for (contig, mut places) in contigs.iter().zip(places) {
        places.sort_unstable();
        let mut start = 0;
        for place in places {
            pieces.push(contig.slice(start..place).on_either_strand(random));
            start = match random.chance(0.5) {
                false => place + random.within(LOST_BASES),
                true => place - random.within(OVERLAP),
            };
        }
        pieces.push(contig.slice(start..).on_either_strand(random));
    }
    random.shuffle(&mut pieces);
    pieces
}
