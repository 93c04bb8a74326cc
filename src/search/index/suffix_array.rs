//! A suffix array, entered through a table of prefixes.

use super::Text;
use crate::sequence::dna::{self, AMBIGUOUS};
use crate::sequence::kernels::common_prefix;

/// Matches are compared up to this length; beyond it, the copies count as equally good.
const MAX_COMPARED: usize = 4_096;

/// A larger bucket is narrowed by bisection before its suffixes are compared.
const MAX_SCANNED: usize = 8;

pub(crate) struct SuffixIndex {
    pub text: Text,
    pub min_anchor: usize,
    prefix_len: usize,
    suffixes: Vec<i32>,
    /// Those with the prefix `p` are `suffixes[starts[p]..starts[p + 1]]`. A prefix that
    /// a separator cuts short counts as if it went on with `A`s.
    starts: Vec<u32>,
}

/// The longest prefix of a query that occurs in the text.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct LongestMatch {
    pub position: usize,
    pub len: usize,
    pub unique: bool,
}

impl SuffixIndex {
    /// `None` if there is no memory for the construction. The text is shorter than 2³¹ bytes.
    pub fn new(text: Text, min_anchor: usize) -> Option<Self> {
        let bytes = &text.bytes;
        // The table gets up to one entry for each suffix.
        let prefix_len = (bytes.len().max(4).ilog2() as usize / 2).min(min_anchor.max(1));
        let suffixes = sort_suffixes(bytes)?;

        let starts = prefix_starts(bytes, prefix_len);
        Some(Self {
            text,
            min_anchor,
            prefix_len,
            suffixes,
            starts,
        })
    }

    /// How far a query may skip when [`Self::longest_match`] finds nothing.
    pub fn prefix_len(&self) -> usize {
        self.prefix_len
    }

    /// Exact if the match is as long as the table's prefixes; otherwise `None` or a shorter one.
    pub fn longest_match(&self, query: &[u8]) -> Option<LongestMatch> {
        let prefix = dna::word(query.get(..self.prefix_len)?)? as usize;
        let query = &query[..query.len().min(MAX_COMPARED.max(self.min_anchor))];
        let suffix = |at: i32| &self.text.bytes[at as usize..];
        let mut bucket =
            &self.suffixes[self.starts[prefix] as usize..self.starts[prefix + 1] as usize];
        if bucket.len() > MAX_SCANNED {
            // The best match is next to where the query would sort, and a rival next to that.
            let place = bucket.partition_point(|&at| suffix(at) < query);
            bucket = &bucket[place.saturating_sub(2)..bucket.len().min(place + 2)];
        }
        let mut best: Option<LongestMatch> = None;
        for &at in bucket {
            let len = common_prefix(query, suffix(at));
            match &mut best {
                Some(best) if len <= best.len => best.unique &= len < best.len,
                _ => {
                    best = Some(LongestMatch {
                        position: at as usize,
                        len,
                        unique: true,
                    });
                }
            }
        }
        best
    }
}

fn prefix_starts(text: &[u8], prefix_len: usize) -> Vec<u32> {
    const CHUNK: usize = 1024;
    // Byte counters stay in the cache. What overflows them goes into `starts` at once.
    let mut counts = vec![0u8; 1 << (2 * prefix_len)];
    let mut starts = vec![0u32; counts.len() + 1];
    let (mut prefix, shift) = (0, 2 * (prefix_len - 1));
    for chunk in text.rchunks(CHUNK) {
        let mut prefixes = [0; CHUNK];
        for (slot, &byte) in prefixes.iter_mut().zip(chunk.iter().rev()) {
            let code = dna::code(byte);
            prefix = if code == AMBIGUOUS {
                0
            } else {
                prefix >> 2 | code << shift
            };
            *slot = prefix;
        }
        // A loop of its own, so that its cache misses overlap.
        for &prefix in &prefixes[..chunk.len()] {
            counts[prefix] = counts[prefix].wrapping_add(1);
            if counts[prefix] == 0 {
                starts[prefix + 1] += 256;
            }
        }
    }
    let mut total = 0;
    for (start, count) in starts[1..].iter_mut().zip(counts) {
        total += *start + u32::from(count);
        *start = total;
    }
    starts
}

fn sort_suffixes(text: &[u8]) -> Option<Vec<i32>> {
    let len = i32::try_from(text.len()).ok()?;
    let mut suffixes = vec![0; text.len()];
    // SAFETY: both buffers hold `len` items, no extra space is claimed, and libsais takes a null
    // pointer for the frequency table.
    let status = unsafe {
        let no_table = std::ptr::null_mut();
        libsais_sys::libsais::libsais(text.as_ptr(), suffixes.as_mut_ptr(), len, 0, no_table)
    };
    (status == 0).then_some(suffixes)
}
