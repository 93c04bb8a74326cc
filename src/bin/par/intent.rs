//! What a command line means when its words could be subcommands or files.
//!
//! All of it follows from clap's definition, so a new subcommand needs nothing here.

use super::console::tell;
use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Command};
use par_align::internals::holds_genomes;
use std::ffi::{OsStr, OsString};
use std::path::Path;

/// The `value_name` of an argument that takes genomes.
pub(super) const GENOMES: &str = "GENOMES";

/// Returns the arguments to parse, or a usage error that says what was probably meant.
pub(super) fn clarify(
    mut definition: Command,
    mut arguments: Vec<OsString>,
) -> Result<Vec<OsString>, clap::Error> {
    definition.build();
    let Some(first) = arguments.get(1) else {
        return Ok(arguments);
    };
    let Some(subcommand) = definition.find_subcommand(first) else {
        return match advice(&definition, &arguments) {
            Some(advice) => Err(definition.error(ErrorKind::InvalidSubcommand, advice)),
            None => Ok(arguments),
        };
    };
    if Path::new(first).exists() && !suits_subcommand(&definition, subcommand, &arguments) {
        let name = first.display().to_string();
        let mut as_path = arguments.clone();
        as_path[1] = Path::new(".").join(first).into();
        if suits_aligner(&definition, &as_path) {
            tell(format_args!(
                "par: warning: {name} is read as genomes, since the arguments don't suit the \
                 subcommand of that name; write ./{name} to say so"
            ));
            arguments = as_path;
        }
    }
    Ok(arguments)
}

/// The values of a command's first argument that is no option.
fn inputs<'a>(command: &Command, matches: &'a ArgMatches) -> impl Iterator<Item = &'a Path> {
    let first = command.get_positionals().next();
    let values = first.and_then(|first| matches.get_raw(first.get_id().as_str()));
    values.into_iter().flatten().map(Path::new)
}

/// Whether the arguments parse, and give no genomes where the subcommand wants something else.
fn suits_subcommand(definition: &Command, subcommand: &Command, arguments: &[OsString]) -> bool {
    let matches = match definition.clone().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(error) => return error.kind() == ErrorKind::DisplayHelp,
    };
    let first = subcommand.get_positionals().next();
    let names = first.and_then(Arg::get_value_names).unwrap_or_default();
    names.iter().any(|name| name == GENOMES)
        || (matches.subcommand())
            .is_some_and(|(_, own)| !inputs(subcommand, own).any(holds_genomes))
}

fn suits_aligner(definition: &Command, arguments: &[OsString]) -> bool {
    // A stream cannot be looked into without using it up.
    let is_stream = |path: &Path| path == "-" || path.exists() && !path.is_file() && !path.is_dir();
    (definition.clone().try_get_matches_from(arguments)).is_ok_and(|matches| {
        inputs(definition, &matches).all(|path| is_stream(path) || holds_genomes(path))
    })
}

/// Advice on a line that starts with no subcommand, if a word that is no file hints at one.
fn advice(definition: &Command, arguments: &[OsString]) -> Option<String> {
    let words = bare_words(definition, arguments);
    let no_file = |&index: &usize| {
        let word = arguments[index].to_str()?;
        Path::new(word)
            .symlink_metadata()
            .is_err()
            .then_some((index, word))
    };
    let misplaced = (words.iter().filter_map(no_file))
        .find_map(|(index, word)| Some((index, definition.find_subcommand(word)?)));
    if let Some((index, subcommand)) = misplaced {
        let name = subcommand.get_name();
        let line = rewritten(definition, Some(subcommand), arguments, index);
        return Some(format!("the subcommand '{name}' must come first; {line}"));
    }
    let (index, word) = no_file(words.first()?)?;
    let meant = closest(definition, word);
    (meant.is_some() || word == "align").then(|| {
        let line = rewritten(definition, meant, arguments, index);
        format!("there is no file or subcommand '{word}'; {line}")
    })
}

/// The subcommand that `word` is a slip for, a start of, or a longer form of.
fn closest<'a>(definition: &'a Command, word: &str) -> Option<&'a Command> {
    const LEAST_COMMON_START: usize = 4;
    const LETTERS_PER_SLIP: usize = 3;
    if !word.chars().all(|c| c.is_ascii_alphabetic() || c == '-') {
        return None;
    }
    let word = word.to_ascii_lowercase();
    let distance = |subcommand: &&Command| strsim::osa_distance(&word, subcommand.get_name());
    let is_close = |subcommand: &&Command| {
        let name = subcommand.get_name();
        let common = word.bytes().zip(name.bytes()).take_while(|(a, b)| a == b);
        common.count() >= LEAST_COMMON_START
            || LETTERS_PER_SLIP * distance(subcommand) <= name.len()
    };
    let visible = definition.get_subcommands().filter(|s| !s.is_hide_set());
    visible.filter(is_close).min_by_key(distance)
}

/// The option that `argument` spells, and whether the next argument is its value.
fn option<'a>(command: &'a Command, argument: &OsStr) -> Option<(&'a Arg, bool)> {
    let takes_value = |arg: &Arg| arg.get_action().takes_values() && !arg.is_require_equals_set();
    let text = argument.to_str()?.strip_prefix('-')?;
    if let Some(long) = text.strip_prefix('-') {
        let name = long.split('=').next();
        let arg = command.get_arguments().find(|arg| arg.get_long() == name)?;
        return Some((arg, takes_value(arg) && !long.contains('=')));
    }
    let mut last = None;
    for (at, letter) in text.char_indices() {
        let arg = (command.get_arguments()).find(|arg| arg.get_short() == Some(letter))?;
        if takes_value(arg) {
            return Some((arg, at + letter.len_utf8() == text.len()));
        }
        last = Some((arg, false));
    }
    last
}

/// The places of the arguments before `--` that are neither options nor the aligner's values.
fn bare_words(definition: &Command, arguments: &[OsString]) -> Vec<usize> {
    let mut words = Vec::new();
    let mut rest = arguments.iter().enumerate().skip(1);
    while let Some((index, argument)) = rest.next().filter(|(_, argument)| *argument != "--") {
        if let Some((_, true)) = option(definition, argument) {
            rest.next();
        } else if !argument.as_encoded_bytes().starts_with(b"-") {
            words.push(index);
        }
    }
    words
}

/// Suggests the line without its argument `index`, with `subcommand` in front, and without the
/// options that only the aligner has.
fn rewritten(
    definition: &Command,
    subcommand: Option<&Command>,
    arguments: &[OsString],
    index: usize,
) -> String {
    const MOST_SHOWN: usize = 12;
    let mut line = vec![definition.get_name().to_string()];
    line.extend(subcommand.map(|subcommand| subcommand.get_name().into()));
    let mut foreign = Vec::new();
    let mut rest = arguments[1..index].iter().chain(&arguments[index + 1..]);
    while let Some(argument) = rest.next() {
        match option(definition, argument) {
            Some((_, has_value)) if subcommand.is_some_and(|s| option(s, argument).is_none()) => {
                foreign.push(quoted(argument));
                if has_value {
                    rest.next();
                }
            }
            _ => line.push(quoted(argument)),
        }
    }
    if line.len() > MOST_SHOWN {
        line.splice(MOST_SHOWN.., ["…".into()]);
    }
    let remark = match subcommand.filter(|_| !foreign.is_empty()) {
        Some(subcommand) => format!(
            "\n\n'{}' takes no {}.",
            subcommand.get_name(),
            foreign.join(" or ")
        ),
        None => String::new(),
    };
    format!("did you mean this?\n\n  {}{remark}", line.join(" "))
}

/// As a shell would need it.
fn quoted(argument: &OsStr) -> String {
    let text = argument.to_string_lossy().replace(char::is_control, "?");
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=:,+@%".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text,
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
