//! Rewrites a command line in the style of `java` into one that the parser takes.

use crate::input::Kind;
use clap::{Arg, Command};
use std::ffi::{OsStr, OsString};
use std::path::Path;

/// `java`'s spellings of our options. An empty one is dropped.
const SPELLINGS: [(&str, &str); 10] = [
    ("-cp", "--class-path"),
    ("-classpath", "--class-path"),
    ("-ea", "--enable-assertions"),
    ("-enableassertions", "--enable-assertions"),
    ("-da", "--disable-assertions"),
    ("-disableassertions", "--disable-assertions"),
    ("-encoding", "--encoding"),
    ("-help", "--help"),
    ("-version", "--version"),
    ("-jar", ""),
];

/// The identifier of the argument that takes all that follows PROGRAM.
const PROGRAM_ARGUMENTS: &str = "arguments";

/// Respells `java`'s options, and shields values, the program and its arguments from being read as options.
pub fn normalize(cli: &Command, words: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut words = words.into_iter().peekable();
    let mut normal: Vec<_> = words.next().into_iter().collect();
    let mut command = cli;
    while let Some(word) = words.next() {
        let word = SPELLINGS.iter().find(|(java, _)| word == *java).map_or(word, |(_, ours)| ours.into());
        let is_dashed = word.as_encoded_bytes().starts_with(b"-");
        if word.is_empty() {
            continue;
        } else if word == "--" {
            normal.push(word);
            break;
        } else if let Some(subcommand) = command.find_subcommand(&word) {
            command = subcommand;
        } else if let Some(option) = option_with_value(command, &word) {
            if let Some(value) = words.next_if(|value| !value.as_encoded_bytes().starts_with(b"--")) {
                normal.push([format!("--{option}=").into(), value].into_iter().collect::<OsString>());
                continue;
            }
        } else if !is_dashed || is_program_file(&word) {
            if command.get_positionals().any(|argument| argument.get_id() == PROGRAM_ARGUMENTS) {
                normal.extend(["--".into(), word]);
                break;
            } else if is_dashed {
                normal.push(Path::new(".").join(word).into());
                continue;
            }
        } else if word.len() > 2
            && !word.as_encoded_bytes().starts_with(b"--")
            && !word.as_encoded_bytes().starts_with(b"-D")
            && !word.as_encoded_bytes()[2..].iter().all(u8::is_ascii_digit)
        {
            // One unknown option, such as `-Xmx1g`, not a cluster of short ones.
            normal.push([OsStr::new("-"), &word].into_iter().collect());
            continue;
        }
        normal.push(word);
    }
    normal.extend(words);
    normal
}

/// The long name of the option that `word` is, if the next word is its value.
fn option_with_value<'a>(command: &'a Command, word: &OsStr) -> Option<&'a str> {
    let word = word.to_str()?;
    let is_named = |option: &&Arg| {
        let mut longs = option.get_long().into_iter().chain(option.get_all_aliases().unwrap_or_default());
        longs.any(|long| word.strip_prefix("--") == Some(long))
            || option.get_short().is_some_and(|short| word == format!("-{short}"))
    };
    command.get_arguments().filter(|option| option.get_action().takes_values()).find(is_named)?.get_long()
}

fn is_program_file(word: &OsStr) -> bool {
    Kind::by_extension(word.as_ref()).is_some() && Path::new(word).is_file()
}
