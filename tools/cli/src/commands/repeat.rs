//! The command that repeats one run of many.

use std::borrow::Cow;
use std::ffi::OsString;

/// The command line without some options, and with others. Up to `--`, each option is one word with its value.
pub fn repeating(words: &[OsString], dropped: &[&str], added: &[String]) -> String {
    let words: Vec<_> = words.iter().map(|word| word.to_string_lossy()).collect();
    let (options, rest) = words.split_at(words.iter().position(|word| word == "--").unwrap_or(words.len()));
    let is_dropped = |word: &str| {
        word.strip_prefix("--").and_then(|it| it.split('=').next()).is_some_and(|it| dropped.contains(&it))
    };
    let kept = options.iter().filter(|word| !is_dropped(word)).cloned();
    let needs_separator = rest.get(1).is_some_and(|program| program.starts_with('-'));
    let rest = rest.iter().skip(usize::from(!needs_separator)).cloned();
    let quoted: Vec<_> =
        kept.chain(added.iter().map(Cow::from)).chain(rest).map(shell_escape::unix::escape).collect();
    quoted.join(" ")
}
