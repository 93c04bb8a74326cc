//! A feature's fields, rewritten for one of its pieces.

use std::ops::Range;

use super::piece::{Outcome, Piece};
use crate::formats::features::Feature;

pub(super) fn bed(feature: &Feature, contig: &str, piece: &Piece) -> Vec<String> {
    let (mut fields, start) = (feature.fields.clone(), feature.positions.start);
    let number = |column: usize| {
        feature
            .fields
            .get(column)?
            .parse::<u32>()
            .ok()
            .map(|number| number as usize)
    };
    let mut positions = match feature.positions.is_empty() {
        true => piece.point(start)..piece.point(start),
        false => piece.positions(),
    };
    let mut blocks = Vec::from_iter(
        blocks_of(feature)
            .iter()
            .filter_map(|block| piece.lift(block)),
    );
    blocks.sort_by_key(|block| block.start);
    if let (Some(first), Some(last)) = (blocks.first(), blocks.last()) {
        positions = first.start..last.end;
    }
    if !blocks_of(feature).is_empty() {
        // A piece between the blocks is one itself, since BED allows no line without.
        blocks.resize(blocks.len().max(1), positions.clone());
        let list = |value: &dyn Fn(&Range<usize>) -> usize| {
            blocks
                .iter()
                .map(|block| format!("{},", value(block)))
                .collect()
        };
        fields[9] = blocks.len().to_string();
        (fields[10], fields[11]) = (
            list(&Range::len),
            list(&|block| block.start - positions.start),
        );
    }
    // Formats such as narrowPeak have other figures in these columns.
    let thick = number(6)
        .zip(number(7))
        .filter(|&(from, to)| start <= from && from <= to && to <= feature.positions.end);
    if let Some((from, to)) = thick {
        let thick = piece.lift(&(from..to)).unwrap_or(0..0);
        [fields[6], fields[7]] =
            [thick.start, thick.end].map(|at| at.clamp(positions.start, positions.end).to_string());
    }
    (fields[0], fields[1], fields[2]) = (
        contig.into(),
        positions.start.to_string(),
        positions.end.to_string(),
    );
    if let Some(strand) = fields.get_mut(5) {
        turn(strand, piece);
    }
    fields
}

/// The exons of a line with twelve fields.
fn blocks_of(feature: &Feature) -> Vec<Range<usize>> {
    let list = |column: usize| {
        let numbers = feature.fields.get(column)?.split_terminator(',');
        numbers
            .map(|number| Some(number.parse::<u32>().ok()? as usize))
            .collect::<Option<Vec<usize>>>()
    };
    match (list(9), list(10), list(11)) {
        (Some(count), Some(sizes), Some(starts))
            if count == [sizes.len()] && count == [starts.len()] =>
        {
            let starts = starts
                .into_iter()
                .map(|start| feature.positions.start + start);
            starts
                .zip(sizes)
                .map(|(start, size)| start..start + size)
                .collect()
        }
        _ => Vec::new(),
    }
}

pub(super) fn gff(feature: &Feature, contig: &str, piece: &Piece, outcome: Outcome) -> Vec<String> {
    let (mut fields, positions) = (feature.fields.clone(), piece.positions());
    (fields[0], fields[3], fields[4]) = (
        contig.into(),
        (positions.start + 1).to_string(),
        positions.end.to_string(),
    );
    turn(&mut fields[6], piece);
    if let Ok(phase @ 0..3) = fields[7].parse::<usize>() {
        let passed = match feature.reverse {
            true => feature.positions.end - piece.source().end,
            false => piece.source().start - feature.positions.start,
        };
        fields[7] = ((phase + 3 - passed % 3) % 3).to_string();
    }
    fields.resize(fields.len().max(9), ".".into());
    if outcome != Outcome::Whole {
        let earlier = fields[8]
            .split(';')
            .filter(|pair| !matches!(*pair, "" | ".") && !pair.starts_with("lift="));
        fields[8] =
            String::from_iter(earlier.flat_map(|pair| [pair, ";"])) + "lift=" + outcome.word();
    }
    fields
}

fn turn(strand: &mut String, piece: &Piece) {
    match (&**strand, piece.is_reverse()) {
        ("+", true) => *strand = "-".into(),
        ("-", true) => *strand = "+".into(),
        _ => {}
    }
}
