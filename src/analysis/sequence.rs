//! A genome's bases, as far as the MAF has them.

use std::ops::Range;

use super::alignment::Alignment;
use crate::sequence::kernels::push_reverse_complement;

/// The joined contigs. A stretch that the MAF lacks is a single N however long it is, so memory
/// does not follow a stated length. A *position* counts along the genome, an *index* in `letters`.
pub(crate) struct Sequence {
    pub letters: Vec<u8>,
    /// The positions that the MAF has, each stretch with its first index.
    held: Vec<(Range<usize>, usize)>,
    length: usize,
}

impl Sequence {
    pub fn of(alignment: &Alignment, genome: usize) -> Self {
        let length = alignment.catalog.genomes[genome].length;
        let mut letters = Vec::with_capacity(alignment.held_bases(genome));
        let (mut held, mut text) = (Vec::<(Range<usize>, usize)>::new(), Vec::new());
        for place in alignment.track(genome).0 {
            let (block, row) = (&alignment.blocks[place.block()], alignment.row(place));
            let start = alignment.catalog.joined_start(&row);
            match held.last_mut() {
                Some((last, _)) if last.end == start => last.end += row.size,
                _ => {
                    letters.extend((start > 0).then_some(b'N'));
                    held.push((start..start + row.size, letters.len()));
                }
            }
            if row.reverse {
                text.clear();
                block.push_bases(place.row(), &mut text);
                push_reverse_complement(&text, &mut letters);
            } else {
                block.push_bases(place.row(), &mut letters);
            }
        }
        letters.extend((held.last().map_or(0, |(last, _)| last.end) < length).then_some(b'N'));
        Self {
            letters,
            held,
            length,
        }
    }

    /// The reference's, with a warning if the MAF has only part of it.
    pub fn of_reference(alignment: &Alignment) -> Self {
        let (catalog, held) = (
            &alignment.catalog,
            alignment.held_bases(alignment.reference),
        );
        let genome = &catalog.genomes[alignment.reference];
        if held < genome.length {
            catalog.warn(format!(
                "{} lacks {} of the {} bases of {}; they count as N",
                catalog.file,
                genome.length - held,
                genome.length,
                genome.name
            ));
        }
        Self::of(alignment, alignment.reference)
    }

    pub fn index(&self, position: usize) -> usize {
        let earlier = &self.held[..self
            .held
            .partition_point(|(held, _)| held.start <= position)];
        (earlier.last()).map_or(0, |(held, first)| {
            first + held.len().min(position - held.start)
        })
    }

    /// For the N of a stretch that is lacking, the first of its positions.
    pub fn position(&self, index: usize) -> usize {
        let earlier = &self.held[..self.held.partition_point(|&(_, first)| first <= index)];
        (earlier.last()).map_or(0, |(held, first)| held.start + index - first)
    }

    pub fn indexes(&self, positions: &Range<usize>) -> Range<usize> {
        let start = self.index(positions.start);
        start..if positions.is_empty() {
            start
        } else {
            self.index(positions.end - 1) + 1
        }
    }

    /// The genome in order: the indexes of each stretch that is held, and how many positions are
    /// lacking before it. The last stretch is empty.
    pub fn stretches(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let all = self
            .held
            .iter()
            .cloned()
            .chain([(self.length..self.length, 0)]);
        all.scan(0, |end, (held, first)| {
            Some((
                held.start - std::mem::replace(end, held.end),
                first..first + held.len(),
            ))
        })
    }

    /// A letter for each of the positions.
    pub fn spell(&self, positions: Range<usize>) -> Vec<u8> {
        positions
            .map(|position| self.letters[self.index(position)])
            .collect()
    }
}
