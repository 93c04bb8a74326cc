//! The SNPs of pairs of genomes, each along the pair's first genome, its *guide*.

use rustc_hash::FxHashMap;

use crate::analysis::alignment::{Alignment, Place};

pub(crate) struct Snp {
    /// Along the guide's joined contigs.
    pub position: usize,
    block: u32,
    rows: [u32; 2],
    column: u32,
}

impl Snp {
    /// The guide's row, and the other genome's.
    pub fn places(&self) -> [Place; 2] {
        self.rows.map(|row| Place::new(self.block, row))
    }

    pub fn column(&self) -> usize {
        self.column as usize
    }
}

/// For each pair, its SNPs in order. A pair comes with the number to make room for.
///
/// All pairs go through a block together, since fetching its rows takes longer than comparing them.
pub(crate) fn snps_of(
    alignment: &Alignment,
    pairs: impl IntoIterator<Item = ([usize; 2], usize)>,
) -> Vec<Vec<Snp>> {
    let (mut slots, mut unread) = (FxHashMap::default(), Vec::new());
    let mut slot_of = |genome: usize| {
        *slots.entry(genome).or_insert_with(|| {
            unread.push(alignment.places(genome));
            unread.len() - 1
        })
    };
    let (pairs, mut lists): (Vec<_>, Vec<_>) = (pairs.into_iter())
        .map(|(pair, room)| (pair.map(&mut slot_of), Vec::with_capacity(room)))
        .unzip();
    let guides = Vec::from_iter(pairs.chunk_by(|a, b| a[0] == b[0]));
    let mut rows = vec![None; unread.len()];
    while let Some(number) = (unread
        .iter()
        .filter_map(|places| Some(places.first()?.block())))
    .min()
    {
        for (row, places) in rows.iter_mut().zip(&mut unread) {
            let here = places
                .iter()
                .take_while(|place| place.block() == number)
                .count();
            *row = places[..here].first().map(|place| place.row());
            *places = &places[here..];
        }
        let (block, mut lists) = (&alignment.blocks[number], &mut lists[..]);
        for pairs in &guides {
            let lists = lists
                .split_off_mut(..pairs.len())
                .expect("a list for each pair");
            let Some(own) = rows[pairs[0][0]] else {
                continue;
            };
            let guide = block.row(own);
            let offset = alignment.catalog.contigs[guide.contig].offset;
            for (pair, list) in pairs.iter().zip(lists) {
                let Some(other) = rows[pair[1]] else { continue };
                block.for_each_mismatch(own, other, |column, passed| {
                    list.push(Snp {
                        position: offset + guide.positions(passed, 1).start,
                        block: number as u32,
                        rows: [own as u32, other as u32],
                        column: column as u32,
                    });
                });
            }
        }
    }
    for list in &mut lists {
        list.sort_by_key(|snp| snp.position);
    }
    lists
}
