//! The headings of EMBL flat files (ENA's user manual, 3.4). Each line starts with a code.

use super::flat_file::{Heading, PROTEIN, describe, is_accession, words};

#[derive(Default)]
pub(super) struct Embl {
    /// From `ID`, with its version if that is given there.
    identifier: Option<Vec<u8>>,
    /// From the `SV` line of files from before 2006.
    version: Option<Vec<u8>>,
    /// From `AC * _name`, by which a submission names an entry that has no accession yet.
    entry_name: Option<Vec<u8>>,
    accession: Option<Vec<u8>>,
    description: Vec<u8>,
    /// Both `ID` and `SQ` may state one.
    lengths: [Option<usize>; 2],
}

impl Heading for Embl {
    const FORMAT: &str = "EMBL";
    const KEYWORD: &str = "ID";

    /// Artemis leaves out all that comes before the features.
    fn is_start(line: &[u8]) -> bool {
        matches!(
            line.first_chunk(),
            Some(b"ID   " | b"FH   " | b"FT   " | b"SQ   ")
        )
    }

    fn note(&mut self, line: &[u8]) -> Result<bool, &'static str> {
        let (code, rest) = line.split_at(line.len().min(2));
        let mut fields = rest.split(|&byte| byte == b';').map(<[u8]>::trim_ascii);
        let name_in = |field: Option<&[u8]>| {
            let is_name = |word: &&[u8]| is_accession(word) || word.iter().all(u8::is_ascii_digit);
            words(field?).next().filter(is_name).map(<[u8]>::to_vec)
        };
        match code {
            b"ID" => {
                self.lengths[0] = stated_length(rest)?;
                self.identifier = name_in(fields.next());
                let version = fields.next().and_then(|field| field.strip_prefix(b"SV "));
                if let (Some(name), Some(number @ [b'0'..=b'9', ..])) =
                    (&mut self.identifier, version)
                    && !name.contains(&b'.')
                {
                    name.push(b'.');
                    name.extend_from_slice(number);
                }
            }
            b"SV" => self.version = name_in(fields.next()),
            b"AC" => match rest.trim_ascii_start().strip_prefix(b"* _") {
                Some(name) => self.entry_name = name_in(name.split(|&byte| byte == b';').next()),
                None => self.accession = self.accession.take().or_else(|| name_in(fields.next())),
            },
            b"DE" => describe(&mut self.description, rest),
            b"SQ" => self.lengths[1] = stated_length(rest)?,
            _ => {}
        }
        Ok(code == b"SQ")
    }

    fn into_header(self, length: usize) -> Result<Vec<u8>, String> {
        match self
            .lengths
            .iter()
            .flatten()
            .find(|&&stated| stated != length)
        {
            Some(_) if length == 0 => Err(
                "the EMBL record has no sequence under SQ; download it with its sequence".into(),
            ),
            Some(stated) => Err(format!(
                "the EMBL record has {length} bases but says {stated}, so it is truncated or \
                 damaged; copy or download it again"
            )),
            None => {
                let name =
                    (self.version.or(self.identifier)).or(self.entry_name.or(self.accession));
                Ok(name
                    .map(|name| [name, self.description].concat())
                    .unwrap_or_default())
            }
        }
    }
}

/// The number before `BP.` or `BP;`. UniProt has the same layout, with `AA`.
fn stated_length(text: &[u8]) -> Result<Option<usize>, &'static str> {
    let mut number = None;
    for word in text
        .split(|byte| b" \t;.".contains(byte))
        .filter(|word| !word.is_empty())
    {
        match word {
            b"BP" | b"bp" if number.is_some() => return Ok(number),
            b"AA" if number.is_some() => return Err(PROTEIN),
            _ => number = str::from_utf8(word).ok().and_then(|word| word.parse().ok()),
        }
    }
    Ok(None)
}
