//! Random alignments that are harsher than real ones: rows on either strand, further copies,
//! ambiguity codes, gaps at the ends, and columns of gaps only.

use crate::support::maf::{Block, Maf, Row};
use crate::support::simulate::{Random, reverse_complement};
use std::collections::BTreeMap;

/// The genomes are `g0`, `g1`, …; the first row is `g0`'s, and one block has them all.
pub fn alignment(seed: u64) -> Maf {
    let random = &mut Random::new(seed);
    // Some have more rows than a byte counts, and some more columns than a tile holds.
    let (genomes, widest) = match seed % 8 {
        0 => (270, 30),
        1 | 2 => (3, 5000),
        _ => (random.within(2..8), 200),
    };
    let count = random.within(1..7);
    let complete = random.below(count);
    let mut blocks = Vec::new();
    for number in 0..count {
        let width = random.within(10..widest);
        let ancestor = random.bases(width, 0.5);
        let mut members: Vec<usize> = (0..genomes).collect();
        members.retain(|&genome| {
            genome == 0 && number == 0 || number == complete || random.chance(0.6)
        });
        members.extend((0..random.below(3)).map(|_| random.below(genomes)));
        random.shuffle(&mut members[..]);
        members.sort_by_key(|&genome| number > 0 || genome > 0);
        let rows: Vec<Row> = members
            .iter()
            .map(|&genome| row(random, genome, &ancestor))
            .collect();
        blocks.extend((!rows.is_empty()).then_some(Block { rows }));
    }
    let mut rows: Vec<&mut Row> = blocks
        .iter_mut()
        .flat_map(|block| &mut block.rows)
        .collect();
    random.shuffle(&mut rows);
    let mut lengths = BTreeMap::new();
    for row in &mut rows {
        let length = lengths
            .entry((row.genome.clone(), row.contig.clone()))
            .or_insert(0);
        row.start = *length;
        *length += row.size;
    }
    for row in rows {
        row.contig_length = lengths[&(row.genome.clone(), row.contig.clone())];
        if row.reverse {
            row.start = row.contig_length - row.start - row.size;
        }
    }
    Maf { blocks }
}

fn row(random: &mut Random, genome: usize, ancestor: &[u8]) -> Row {
    let noise = random.pick(&[0.0, 0.02, 0.2]);
    let mut text = ancestor.to_vec();
    // One column stays as it is, so that the row has a base and the core is not empty.
    for column in (0..text.len()).filter(|&column| column != 5) {
        if random.chance(noise) {
            text[column] = random.pick(b"ACGTACGTNR----");
        } else if column > 0 && text[column - 1] == b'-' && random.chance(0.5) {
            text[column] = b'-';
        }
    }
    Row {
        genome: format!("g{genome}"),
        contig: format!("c.{}", random.below(2)),
        start: 0,
        size: text.iter().filter(|&&letter| letter != b'-').count(),
        reverse: random.chance(0.3),
        contig_length: 0,
        text,
    }
}

/// Another alignment of the same genomes, with rows shifted, turned over or split off.
pub fn disturb(maf: &Maf, seed: u64) -> Maf {
    let random = &mut Random::new(!seed);
    let mut blocks = Vec::new();
    for block in &maf.blocks {
        let mut parts = [Block::default(), Block::default()];
        for mut row in block.rows.iter().cloned() {
            let column = if random.chance(0.6) {
                0
            } else {
                random.pick(&[3, row.text.len()])
            };
            row.text.insert(column, b'-');
            if random.chance(0.2) {
                turn_over(&mut row);
            }
            parts[usize::from(random.chance(0.2))].rows.push(row);
        }
        blocks.extend(parts.into_iter().filter(|part| !part.rows.is_empty()));
    }
    random.shuffle(&mut blocks);
    Maf { blocks }
}

pub fn turn_over(row: &mut Row) {
    row.text = reverse_complement(&row.text);
    row.reverse = !row.reverse;
    row.start = row.contig_length - row.start - row.size;
}

pub fn text(maf: &Maf) -> String {
    let mut text = "##maf version=1\n".to_string();
    for block in &maf.blocks {
        text += "a\n";
        for Row {
            genome,
            contig,
            start,
            size,
            reverse,
            contig_length,
            text: letters,
        } in &block.rows
        {
            let strand = if *reverse { '-' } else { '+' };
            let letters = String::from_utf8_lossy(letters);
            text +=
                &format!("s {genome}.{contig} {start} {size} {strand} {contig_length} {letters}\n");
        }
        text += "\n";
    }
    text
}

/// The genomes' names, `g2` before `g10`.
pub fn names(maf: &Maf) -> Vec<String> {
    (0..maf.genomes().len())
        .map(|genome| format!("g{genome}"))
        .collect()
}

/// The first row of the genome.
pub fn row_of<'a>(block: &'a Block, genome: &str) -> Option<&'a Row> {
    block.rows.iter().find(|row| row.genome == genome)
}
