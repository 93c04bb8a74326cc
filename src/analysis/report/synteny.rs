//! Where the blocks lie along each genome.

use std::cmp::Reverse;

use serde::Serialize;

use crate::formats::maf::{Catalog, Row};

/// Keeps the page to some ten megabytes. Beyond it, the shortest blocks are left out.
const MOST_ROWS: usize = 500_000;

#[derive(Serialize)]
pub(crate) struct Synteny {
    reference: usize,
    /// For each block: how many genomes it has, and its start and size in the reference. The size
    /// is 0 if the reference is not in it.
    blocks: Vec<[usize; 3]>,
    omitted_blocks: usize,
    /// One for each genome, by name.
    tracks: Vec<Track>,
}

#[derive(Default, Serialize)]
struct Track {
    /// From left to right: name, length, and whether it is drawn from its end to its start.
    contigs: Vec<(String, usize, bool)>,
    /// By start along those contigs: start, size, block, and 1 if it is drawn inverted.
    rows: Vec<[usize; 4]>,
}

impl Synteny {
    pub fn new(mut blocks: Vec<Vec<Row>>, catalog: &Catalog, reference: usize) -> Self {
        blocks.sort_by_key(|rows| Reverse(rows[0].size));
        let mut rows_so_far = 0;
        let all_blocks = blocks.len();
        blocks.retain(|rows| {
            rows_so_far += rows.len();
            rows_so_far <= MOST_ROWS
        });
        let guide = |rows: &[Row]| rows.iter().find(|row| row.genome == reference).copied();

        // A draft's contigs come in any order and on either strand, which would pass for
        // rearrangements. Those that the reference mostly covers are drawn by where their longest
        // block lies in it, and each is turned to the strand of most of its matches.
        let mut covered = vec![0; catalog.contigs.len()];
        let mut opposed = vec![0; catalog.contigs.len()];
        let mut places = vec![None; catalog.contigs.len()];
        for rows in &blocks {
            let Some(guide) = guide(rows) else { continue };
            for row in rows {
                covered[row.contig] += row.size;
                opposed[row.contig] += usize::from(row.reverse != guide.reverse) * row.size;
                places[row.contig].get_or_insert(catalog.joined_start(&guide));
            }
        }
        let is_turned = |contig: usize| {
            let genome = catalog.contigs[contig].genome;
            let is_draft = genome != reference && catalog.genomes[genome].contigs.len() > 1;
            is_draft && 2 * opposed[contig] > covered[contig]
        };
        let mut offsets = vec![0; catalog.contigs.len()];
        let mut tracks = Vec::new();
        for (number, genome) in catalog.genomes.iter().enumerate() {
            let mut contigs = genome.contigs.clone();
            if number != reference {
                contigs.sort_by_key(|&contig| {
                    let length = catalog.contigs[contig].length;
                    let place = places[contig].filter(|_| 2 * covered[contig] >= length);
                    (place.unwrap_or(usize::MAX), Reverse(length))
                });
            }
            let (mut track, mut offset) = (Track::default(), 0);
            for number in contigs {
                let contig = &catalog.contigs[number];
                offsets[number] = offset;
                offset += contig.length;
                track
                    .contigs
                    .push((contig.name.clone(), contig.length, is_turned(number)));
            }
            tracks.push(track);
        }

        let mut summaries = Vec::new();
        for (number, rows) in blocks.iter().enumerate() {
            let guide = guide(rows);
            for row in rows {
                let turned = is_turned(row.contig);
                let inverted = guide.is_some_and(|guide| guide.reverse ^ row.reverse ^ turned);
                let start = offsets[row.contig]
                    + match turned {
                        true => catalog.contigs[row.contig].length - row.end(),
                        false => row.start,
                    };
                tracks[row.genome]
                    .rows
                    .push([start, row.size, number, inverted.into()]);
            }
            let (start, size) = guide.map_or((0, 0), |row| (catalog.joined_start(&row), row.size));
            summaries.push([rows.iter().filter(|row| !row.copy).count(), start, size]);
        }
        tracks
            .iter_mut()
            .for_each(|track| track.rows.sort_unstable());
        let order = catalog.genomes_by_name();
        Self {
            reference: order
                .iter()
                .take_while(|&&genome| genome != reference)
                .count(),
            omitted_blocks: all_blocks - summaries.len(),
            blocks: summaries,
            tracks: order
                .iter()
                .map(|&genome| std::mem::take(&mut tracks[genome]))
                .collect(),
        }
    }
}
