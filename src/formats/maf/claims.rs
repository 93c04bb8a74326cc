//! Which bases the rows so far have used.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

/// For each contig, the end of each used stretch by its start. Stretches neither touch nor overlap.
#[derive(Default)]
pub(crate) struct Claims(Vec<BTreeMap<usize, usize>>);

impl Claims {
    /// Marks the positions as used, and sets `free` to the stretches that were not yet, longest first.
    pub fn claim(&mut self, contig: usize, positions: Range<usize>, free: &mut Vec<Range<usize>>) {
        if self.0.len() <= contig {
            self.0.resize_with(contig + 1, BTreeMap::new);
        }
        let used = &mut self.0[contig];
        free.clear();
        // As a rule, a row goes on where another ended, or ends where another starts.
        let mut before = used
            .range_mut(..=positions.end)
            .rev()
            .filter(|_| !positions.is_empty());
        match before.next() {
            Some((_, end)) if *end == positions.start => {
                *end = positions.end;
                return free.push(positions);
            }
            Some((&start, &mut end))
                if start == positions.end
                    && before.next().is_none_or(|(_, end)| *end < positions.start) =>
            {
                used.remove(&start);
                used.insert(positions.start, end);
                return free.push(positions);
            }
            _ => {}
        }
        let mut union = positions.clone();
        let mut free_end = positions.end;
        while let Some((&start, &end)) = used.range(..=positions.end).next_back()
            && end >= positions.start
        {
            used.remove(&start);
            free.push(end..free_end);
            free_end = start;
            union = union.start.min(start)..union.end.max(end);
        }
        free.push(positions.start..free_end);
        used.insert(union.start, union.end);
        free.retain(|stretch| !stretch.is_empty());
        free.sort_by_key(|stretch| Reverse(stretch.len()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::Random;

    #[test]
    fn hands_out_each_position_once() {
        let mut random = Random::new(1);
        for _ in 0..200 {
            let (mut claims, mut used) = (Claims::default(), [false; 80]);
            for _ in 0..12 {
                let start = random.below(60);
                let positions = start..start + random.below(20);
                let expected: Vec<usize> = (positions.clone())
                    .filter(|&position| !std::mem::replace(&mut used[position], true))
                    .collect();
                let mut free = Vec::new();
                claims.claim(0, positions, &mut free);
                let mut found: Vec<usize> = free.into_iter().flatten().collect();
                found.sort_unstable();
                assert_eq!(found, expected);
            }
        }
    }
}
