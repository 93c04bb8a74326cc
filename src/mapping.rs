//! Maps the references to one another, and threads every other genome through them.

use crate::AlignError;
use crate::atlas::{Span, length};
use crate::graph::{self, Pile, Thread};
use crate::homology::{Homology, sort_best_first};
use crate::index::SuffixIndex;
use crate::intervals::IntervalSet;
use crate::search::{MIN_STRETCH, Search};
use rayon::prelude::*;

/// `preferences` orders the references for each other genome, the most similar first.
pub(crate) fn map_to_references(
    search: &Search,
    preferences: &[Vec<usize>],
    pile: &mut Pile,
) -> Result<(), AlignError> {
    let (atlas, references) = (search.atlas, search.references);
    if atlas.genomes.len() == 1 {
        return Ok(());
    }
    let pairs = references * (references - 1) / 2;
    search
        .progress
        .stage("indexing and anchoring", (pairs + preferences.len()) as u64);
    let wanted = if preferences.is_empty() {
        references - 1
    } else {
        references
    };
    let anchor_on = |reference| anchor_on(search, reference, preferences);
    let passes: Vec<Pass> = (0..wanted)
        .into_par_iter()
        .map(anchor_on)
        .collect::<Result<_, _>>()?;

    let mut indexes = Vec::new();
    let mut homologies = vec![Vec::new(); atlas.genomes.len()];
    for pass in passes {
        indexes.extend(pass.index);
        for (genome, found) in pass.homologies {
            homologies[genome].extend(found);
        }
    }
    search.progress.stage("merging the references", 1);
    let among_references = homologies.drain(..references).flatten().collect();
    let trusted = |homology: &Homology| is_trusted(search, homology);
    let runs = graph::merge(
        atlas,
        &graph::cut_segments(atlas, pile),
        among_references,
        trusted,
    );
    pile.apply_merge(atlas, &runs);

    search.progress.stage("threading", preferences.len() as u64);
    let barred = pile.linked_bases();
    let threader = Threader {
        search,
        indexes: &indexes,
        pile,
        barred: &barred,
    };
    let others = homologies.into_par_iter().zip(preferences).enumerate();
    let threads: Vec<Thread> = others
        .map(|(other, (nearest, order))| threader.thread(references + other, nearest, &order[1..]))
        .collect();
    pile.threads.splice(references.., threads);
    Ok(())
}

/// Whether a homology may be admitted where nothing around it says that it belongs. The others
/// wait for their positional orthologs among the leftovers, a stage that gap-free mode lacks.
fn is_trusted(search: &Search, homology: &Homology) -> bool {
    search.options.gap_free || homology.stands_alone(search.atlas)
}

/// A reference's index, if it is needed again, and what whole genomes have in common with it.
struct Pass {
    index: Option<SuffixIndex>,
    homologies: Vec<(usize, Vec<Homology>)>,
}

/// Indexes a reference and maps to it the later references and the genomes nearest to it.
fn anchor_on(
    search: &Search,
    reference: usize,
    preferences: &[Vec<usize>],
) -> Result<Pass, AlignError> {
    let index = search.suffix_index(&search.atlas.spans_of(reference))?;
    let nearest = (search.references..)
        .zip(preferences)
        .filter(|(_, order)| order[0] == reference);
    let later = reference + 1..search.references;
    let genomes: Vec<usize> = later.chain(nearest.map(|(genome, _)| genome)).collect();
    let map_genome = |genome| {
        let found = map_stretches(search, &search.atlas.spans_of(genome), &index);
        search.progress.advance(1);
        (genome, found)
    };
    let homologies = genomes
        .into_par_iter()
        .with_max_len(1)
        .map(map_genome)
        .collect();
    Ok(Pass {
        index: Some(index).filter(|_| !preferences.is_empty()),
        homologies,
    })
}

fn map_stretches(search: &Search, stretches: &[Span], index: &SuffixIndex) -> Vec<Homology> {
    let map = |stretch| search.mapper.map_exact(stretch, index);
    stretches.par_iter().flat_map_iter(map).collect()
}

/// The merged references. Threading a genome reads them and changes nothing.
struct Threader<'a> {
    search: &'a Search<'a>,
    indexes: &'a [SuffixIndex],
    pile: &'a Pile,
    barred: &'a IntervalSet,
}

impl Threader<'_> {
    /// Admits the homologies with the nearest reference, then tries the rest on the `further` ones.
    fn thread(&self, genome: usize, nearest: Vec<Homology>, further: &[usize]) -> Thread {
        let atlas = self.search.atlas;
        let mut thread = Thread::new(&atlas.genomes[genome].span, self.pile.rules);
        self.admit(&mut thread, nearest);
        for &reference in further {
            let contigs = atlas.contigs_of(genome).iter();
            let unlinked = contigs.flat_map(|contig| thread.unlinked(&contig.span));
            let open: Vec<Span> = unlinked
                .filter(|span| length(span) >= MIN_STRETCH)
                .collect();
            self.admit(
                &mut thread,
                map_stretches(self.search, &open, &self.indexes[reference]),
            );
        }
        self.search.progress.advance(1);
        thread
    }

    fn admit(&self, thread: &mut Thread, mut homologies: Vec<Homology>) {
        let atlas = self.search.atlas;
        sort_best_first(&mut homologies);
        for homology in &homologies {
            let reference = self.pile.thread_at(atlas, homology.runs[0].target);
            if is_trusted(self.search, homology) || thread.shares_flank(reference, &homology.runs) {
                thread.admit(&self.pile.project(atlas, &homology.runs), self.barred);
            }
        }
    }
}
