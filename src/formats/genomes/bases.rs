//! The one validating step: from a sequence's text to upper-case IUPAC codes.

/// How many bytes are checked at once. Nearly all such chunks hold only A, C, G, T and N.
const CHUNK: usize = 64;

/// What cleaning changed that the user should hear of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Changes {
    pub gaps_removed: u64,
    pub masks_read_as_n: u64,
}

/// Cleans `text` in place. On failure, returns the index of the first byte that is not allowed,
/// and leaves `text` unchanged from there on.
pub(super) fn clean(text: &mut Vec<u8>, changes: &mut Changes) -> Result<(), usize> {
    let (mut from, mut kept) = (0, 0);
    while from < text.len() {
        let end = text.len().min(from + CHUNK);
        if let Some(chunk) = text[from..].first_chunk().and_then(upper_case_if_plain) {
            text[kept..kept + CHUNK].copy_from_slice(&chunk);
            (from, kept) = (end, kept + CHUNK);
            continue;
        }
        while from < end {
            let index = from;
            from += 1;
            text[kept] = match MEANING[usize::from(text[index])] {
                SKIP => continue,
                GAP => {
                    changes.gaps_removed += 1;
                    continue;
                }
                MASK => {
                    changes.masks_read_as_n += 1;
                    b'N'
                }
                OTHER => {
                    from = index + blank_length(&text[index..]).ok_or(index)?;
                    continue;
                }
                base => base,
            };
            kept += 1;
        }
    }
    text.truncate(kept);
    Ok(())
}

/// Free of branches and tables, so that it compiles to vector instructions on any target.
fn upper_case_if_plain(chunk: &[u8; CHUNK]) -> Option<[u8; CHUNK]> {
    let mut upper = *chunk;
    let mut misses = 0;
    for byte in &mut upper {
        *byte &= !0x20;
        let distance = |base: u8| *byte ^ base;
        let nearest = (distance(b'A').min(distance(b'C'))).min(distance(b'G').min(distance(b'T')));
        misses |= nearest.min(distance(b'N'));
    }
    (misses == 0).then_some(upper)
}

const OTHER: u8 = 0;
const SKIP: u8 = 1;
const GAP: u8 = 2;
const MASK: u8 = 3;

/// For each byte, its base or one of the classes above.
const MEANING: [u8; 256] = {
    let mut table = [OTHER; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = match byte.to_ascii_uppercase() {
            base @ (b'A' | b'C' | b'G' | b'T' | b'N') => base,
            code @ (b'R' | b'Y' | b'K' | b'M' | b'S' | b'W' | b'B' | b'D' | b'H' | b'V') => code,
            b'U' => b'T',
            b'X' => MASK,
            b'-' | b'.' | b'~' => GAP,
            b'0'..=b'9' | b' ' | b'\t' => SKIP,
            _ => OTHER,
        };
        byte += 1;
    }
    table
};

/// The length of the invisible character that `text` starts with, if it does. Word processors
/// leave no-break and zero-width spaces, DOS a Ctrl-Z, and joined files a byte-order mark.
pub(super) fn blank_length(text: &[u8]) -> Option<usize> {
    match text {
        [b' ' | b'\t' | 0x0b | 0x0c | 0x1a | 0xa0, ..] => Some(1),
        [0xc2, 0xa0, ..] => Some(2),
        [0xef, 0xbb, 0xbf, ..] | [0xe2, 0x80, 0x80..=0x8b | 0xaf, ..] => Some(3),
        _ => None,
    }
}

pub(super) fn trim_start(mut line: &[u8]) -> &[u8] {
    while let Some(length) = blank_length(line) {
        line = &line[length..];
    }
    line
}

/// Why a sequence cannot go on with `rest`, and the way out.
pub(super) fn explain(rest: &[u8]) -> String {
    let letters = rest
        .iter()
        .take(1_000)
        .filter(|byte| byte.is_ascii_alphabetic());
    let (mut total, mut nucleotides) = (0, 0);
    for letter in letters {
        total += 1;
        nucleotides += usize::from(b"ACGTUN".contains(&letter.to_ascii_uppercase()));
    }
    match rest.first().copied().unwrap_or_default() {
        b'>' => "a header starts in the middle of the line, as after joining files that lack a \
                 final newline; put a line break before the '>'"
            .into(),
        letter if letter.is_ascii_alphabetic() && 2 * nucleotides < total => format!(
            "{:?} is not a nucleotide code, and this looks like protein or other text; \
             give the DNA sequence instead",
            char::from(letter)
        ),
        visible if visible.is_ascii_graphic() => format!(
            "{:?} is not a nucleotide code; remove it, or write N for an unknown base",
            char::from(visible)
        ),
        byte => format!(
            "the byte 0x{byte:02X} is not a nucleotide code, so the file may be damaged; \
             copy it again, or remove the byte"
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_treated_alike_in_a_whole_chunk_and_in_a_part() {
        for byte in 0..=255 {
            let mut alone = vec![byte];
            let outcome = clean(&mut alone, &mut Changes::default());
            for position in [0, CHUNK - 1, CHUNK, 2 * CHUNK] {
                let around = |middle: &[u8], base: u8| {
                    [&vec![base; position], middle, &[base; 2 * CHUNK]].concat()
                };
                let mut text = around(&[byte], b'g');
                let found = clean(&mut text, &mut Changes::default());
                assert_eq!(found, outcome.map_err(|_| position));
                assert!(found.is_err() || text == around(&alone, b'G'));
            }
        }
    }

    #[test]
    fn changes_are_counted() {
        let mut text = "10 ac-gu.\u{a0}RyxN".as_bytes().to_vec();
        let mut changes = Changes::default();
        assert_eq!(clean(&mut text, &mut changes), Ok(()));
        assert_eq!(text, b"ACGTRYNN");
        assert_eq!((changes.gaps_removed, changes.masks_read_as_n), (2, 1));
    }
}
