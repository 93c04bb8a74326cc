use super::cuts::{Presence, cut};
use super::tally::Tally;
use crate::align::summary::{GenomeSummary, Summary};
use crate::model::atlas::Span;
use crate::tests::Random;

/// Some stretches of `width` columns, in order.
fn stretches(random: &mut Random, width: usize) -> Vec<Span> {
    let count = 2 * random.below(4);
    let mut ends = Vec::from_iter((0..count).map(|_| random.below(width + 1) as i64));
    ends.sort_unstable();
    let spans = ends.chunks(2).map(|pair| pair[0]..pair[1]);
    spans.filter(|span| !span.is_empty()).collect()
}

#[test]
fn parts_cover_the_columns_and_no_track_breaks_inside_one() {
    let mut random = Random::new(1);
    for _ in 0..300 {
        let width = random.pick(&[50, 5_000]);
        let mut presences = vec![Presence {
            track: 0,
            continues: false,
            columns: 0..width as i64,
        }];
        for track in 1..6 {
            for (index, columns) in stretches(&mut random, width).into_iter().enumerate() {
                let continues = index > 0 && random.chance(0.5);
                presences.push(Presence {
                    track,
                    continues,
                    columns,
                });
            }
        }
        let mut parts = cut(width as i64, &presences);
        parts.sort_by_key(|part| part.0.start);
        assert!(
            parts
                .iter()
                .flat_map(|part| part.0.clone())
                .eq(0..width as i64)
        );
        for (columns, tracks) in parts {
            let mut inside = presences.clone();
            inside.retain(|own| own.columns.start < columns.end && columns.start < own.columns.end);
            let by_track = inside.chunk_by(|a, b| a.track == b.track);
            assert!(by_track.clone().map(|own| own[0].track).eq(tracks));
            assert!(
                by_track
                    .flat_map(|own| &own[1..])
                    .all(|later| later.continues)
            );
        }
    }
}

#[test]
fn the_tally_counts_as_column_by_column() {
    const WIDTH: usize = 40;
    const ENOUGH: u64 = 1_000;
    let mut random = Random::new(2);
    for _ in 0..500 {
        let genomes = random.within(1..5);
        let (mut tally, mut columns) = (Tally::new(WIDTH as i64), vec![Vec::new(); WIDTH]);
        for genome in 0..genomes {
            let copies = random.within(1..3);
            let mut spans = Vec::from_iter((0..copies).flat_map(|_| stretches(&mut random, WIDTH)));
            spans
                .iter()
                .cloned()
                .flatten()
                .for_each(|at| columns[at as usize].push(genome));
            tally.add(genome as u32, &mut spans, copies);
        }
        let start = GenomeSummary {
            aligned_bases: ENOUGH,
            ..GenomeSummary::default()
        };
        let mut naive = Summary {
            genomes: vec![start; genomes],
            ..Summary::default()
        };
        let mut counted = naive.clone();
        tally.finish(genomes).add_to(&mut counted);
        for column in columns.iter().filter(|column| !column.is_empty()) {
            naive.core_columns += u64::from((0..genomes).all(|genome| column.contains(&genome)));
            naive.genomes[column[0]].aligned_bases -= u64::from(column.len() == 1);
            naive.genomes[column[0]].anchored_bases += column.len() as u64 - 1;
        }
        assert_eq!(counted, naive);
    }
}
