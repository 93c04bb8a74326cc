//! The routes of all genomes.

use super::{Route, RouteRules, Row};
use crate::model::atlas::{Atlas, Span};
use crate::model::homology::{Run, compose, query_hull, runs_within_query, target_hull};
use crate::model::intervals::IntervalSet;
use crate::model::order::Order;
use rayon::prelude::*;

/// Founders that move onto other moving founders are followed this many steps, so a circle ends.
const MAX_HOPS: usize = 8;

/// Invariant: every link's target is made of founders, so one step leads from a base to its column.
pub(crate) struct Routes {
    pub rules: RouteRules,
    /// One for each genome of the atlas.
    pub by_genome: Vec<Route>,
    /// The routes as they were before paralogs were let in; empty if they never were.
    orthologous: Vec<Route>,
}

impl Routes {
    /// Routes in which nothing is aligned.
    pub fn new(atlas: &Atlas, rules: RouteRules) -> Self {
        let routes = atlas
            .genomes
            .iter()
            .map(|genome| Route::new(&genome.span, rules));
        Self {
            rules,
            by_genome: routes.collect(),
            orthologous: Vec::new(),
        }
    }

    /// From now on, a genome may have several bases in a column.
    pub fn allow_paralogs(&mut self) {
        self.rules.paralogs = true;
        self.orthologous = self.by_genome.clone();
    }

    /// How many of a row's bases stood in their columns before paralogs were let in.
    pub fn orthologous_bases(&self, row: &Row) -> i64 {
        let Some(before) = self.orthologous.get(row.genome as usize) else {
            return 0;
        };
        let (then, now) = (
            before.to_founders(&row.span),
            self.by_genome[row.genome as usize].to_founders(&row.span),
        );
        let unchanged = |run: &Run| {
            let parts = runs_within_query(&then, run.query_span());
            parts
                .filter(|part| part.diagonal() == run.diagonal())
                .map(|part| part.len)
                .sum::<i64>()
        };
        now.iter().map(unchanged).sum()
    }

    pub fn at(&self, atlas: &Atlas, position: i64) -> &Route {
        &self.by_genome[atlas.genome_at(position)]
    }

    /// Every genome's links.
    pub fn links(&self) -> impl Iterator<Item = &[Run]> {
        self.by_genome.iter().flat_map(Route::links)
    }

    /// The bases that are not founders.
    pub fn linked_bases(&self) -> IntervalSet {
        self.links().map(query_hull).collect()
    }

    /// The founders that another base is aligned to.
    pub fn shared_founders(&self) -> IntervalSet {
        self.links().map(target_hull).collect()
    }

    /// The maximal stretches of founders, in atlas order.
    pub fn founder_stretches(&self, atlas: &Atlas) -> Vec<Span> {
        let contigs = atlas.contigs.iter();
        contigs
            .flat_map(|contig| self.by_genome[contig.genome].unlinked(&contig.span))
            .collect()
    }

    /// Collinear `runs`, with each target replaced by its founder.
    pub fn project(&self, atlas: &Atlas, runs: &[Run]) -> Vec<Run> {
        let hull = target_hull(runs);
        compose(runs, &self.at(atlas, hull.start).to_founders(&hull))
    }

    pub fn order(&self, atlas: &Atlas) -> Order {
        let contigs = atlas.contigs.par_iter();
        Order::new(contigs.map(|contig| (&contig.span, &self.by_genome[contig.genome])))
    }

    /// Whether an alignment of founders joins sequence at the same site of its two genomes, and
    /// keeps the `order` there.
    pub fn is_positional(&self, atlas: &Atlas, order: &Order, runs: &[Run]) -> bool {
        let Run { query, target, .. } = runs[0];
        let route = self.at(atlas, query);
        route.shares_flank(self.at(atlas, target), runs) && !order.contradicts(route, runs)
    }

    /// Links founders to other founders, and takes along what was aligned to them. Each list's
    /// queries ascend within one genome; where lists compete, the earlier one wins. `order` is that of
    /// these routes.
    pub fn move_founders<'a>(
        &mut self,
        atlas: &Atlas,
        order: &Order,
        lists: impl IntoIterator<Item = &'a [Run]>,
    ) {
        let mut by_genome: Vec<Vec<&[Run]>> = vec![Vec::new(); self.by_genome.len()];
        for runs in lists {
            by_genome[atlas.genome_at(runs[0].query)].push(runs);
        }
        let mut moves = Self::new(atlas, self.rules);
        let linked = self.linked_bases();
        let fits = |_: &Route, link: &[Run]| {
            self.rules.paralogs || order.allows(self.at(atlas, link[0].query), link)
        };
        let with_lists = moves.by_genome.par_iter_mut().zip(by_genome);
        with_lists.for_each(|(route, lists)| {
            lists
                .iter()
                .for_each(|runs| route.admit(runs, &linked, &fits))
        });
        let moved = moves.linked_bases();
        let barred: IntervalSet = self.links().chain(moves.links()).map(query_hull).collect();

        let is_stale = |link: &&[Run]| moved.overlaps(&target_hull(link));
        let follow = |link: &[Run]| {
            let mut runs = link.to_vec();
            for _ in 0..MAX_HOPS {
                if !runs.iter().any(|run| moved.overlaps(&run.target_span())) {
                    break;
                }
                runs = runs
                    .iter()
                    .flat_map(|&run| moves.project(atlas, &[run]))
                    .collect();
            }
            runs
        };
        let rules = self.rules;
        let genomes = self
            .by_genome
            .par_iter_mut()
            .zip(&moves.by_genome)
            .zip(&atlas.genomes);
        genomes.for_each(|((route, moves), genome)| {
            let (stale, fresh): (Vec<_>, Vec<_>) = route.links().partition(is_stale);
            if stale.is_empty() && moves.links().next().is_none() {
                return;
            }
            let mut renewed = Route::new(&genome.span, rules);
            fresh
                .into_iter()
                .for_each(|link| renewed.insert(link.to_vec()));
            for link in stale.into_iter().chain(moves.links()) {
                renewed.admit(&follow(link), &barred, &|_, _| true);
            }
            *route = renewed;
        });
    }

    /// [`Self::move_founders`] for the result of a merge.
    pub fn apply_merge(&mut self, atlas: &Atlas, runs: &[Run]) {
        let same_contig = |a: &Run, b: &Run| b.query < atlas.contig_at(a.query).span.end;
        self.move_founders(atlas, &self.order(atlas), runs.chunk_by(same_contig));
    }
}
