//! Writes a consensus from stretches of two others.

use crate::model::atlas::{Span, length, next_contig_start};
use crate::model::homology::{QUERY, Run, TARGET, push_run, target_hull};
use crate::model::{Consensus, Letters};
use crate::sequence::dna::{self, AMBIGUOUS};
use crate::sequence::kernels::common_prefix;

pub(super) struct Builder<'a> {
    sides: [&'a Consensus; 2],
    contigs: Vec<Letters>,
    current: Letters,
    /// Where the current contig starts.
    origin: i64,
    runs: [Vec<Run>; 2],
    query_depths: Vec<u8>,
}

impl<'a> Builder<'a> {
    pub fn new(sides: [&'a Consensus; 2]) -> Self {
        Self {
            sides,
            contigs: Vec::new(),
            current: Letters::default(),
            origin: next_contig_start(0),
            runs: Default::default(),
            query_depths: Vec::new(),
        }
    }

    fn position(&self) -> i64 {
        self.origin + self.current.bases.len() as i64
    }

    pub fn push_alone(&mut self, side: usize, span: Span) {
        let run = Run::new(span.start, self.position(), length(&span));
        push_run(&mut self.runs[side], run);
        self.sides[side].push_depths(&span, &mut self.current.depths);
        self.current
            .bases
            .extend_from_slice(self.sides[side].bases(span));
    }

    /// A column takes a base before an ambiguous letter, and else the letter of the deeper side.
    fn push_pairs(&mut self, run: Run) {
        let (start, position) = (self.current.bases.len(), self.position());
        push_run(
            &mut self.runs[QUERY],
            Run::new(run.query, position, run.len),
        );
        self.push_alone(TARGET, run.target_span());
        self.query_depths.clear();
        self.sides[QUERY].push_depths(&run.query_span(), &mut self.query_depths);
        let (bases, depths) = (
            &mut self.current.bases[start..],
            &mut self.current.depths[start..],
        );
        let others = self.sides[QUERY].bases(run.query_span());
        let mut at = common_prefix(bases, others);
        while at < bases.len() {
            let rank = |letter: u8, depth: u8| (dna::code(letter) != AMBIGUOUS, depth);
            if rank(others[at], self.query_depths[at]) > rank(bases[at], depths[at]) {
                bases[at] = others[at];
            }
            at += 1 + common_prefix(&bases[at + 1..], &others[at + 1..]);
        }
        for (depth, &added) in depths.iter_mut().zip(&self.query_depths) {
            *depth = depth.saturating_add(added);
        }
    }

    pub fn push_chain(&mut self, chain: &[Run], reversed: bool) {
        let columns = (length(&target_hull(chain)) * 33 / 32) as usize;
        self.current.bases.reserve(columns);
        self.current.depths.reserve(columns);
        let mut previous: Option<Run> = None;
        for index in 0..chain.len() {
            let run = match reversed {
                true => chain[chain.len() - 1 - index].opposite(),
                false => chain[index],
            };
            if let Some(before) = previous.replace(run) {
                self.push_alone(TARGET, before.target_end()..run.target);
                self.push_alone(QUERY, before.query_end()..run.query);
            }
            self.push_pairs(run);
        }
    }

    pub fn end_contig(&mut self) {
        self.origin = next_contig_start(self.position());
        self.contigs.push(std::mem::take(&mut self.current));
    }

    /// The new consensus, and for each side, runs from the columns that it gave to their new places.
    pub fn finish(mut self) -> (Consensus, [Vec<Run>; 2]) {
        for runs in &mut self.runs {
            runs.iter_mut().for_each(|run| *run = run.along_query());
            runs.sort_unstable();
        }
        (Consensus::new(self.contigs), self.runs)
    }
}
