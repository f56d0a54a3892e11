//! Rewrites a command line in the style of `java` into one that the parser takes.

use super::argument_file;
use crate::input::Kind;
use crate::status::Usage;
use anyhow::{Result, bail, ensure};
use clap::{Arg, Command};
use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// `java`'s spellings of our options. An empty one is dropped.
const SPELLINGS: [(&str, &str); 12] = [
    ("-cp", "--class-path"),
    ("-classpath", "--class-path"),
    ("-ea", "--enable-assertions"),
    ("-enableassertions", "--enable-assertions"),
    ("-da", "--disable-assertions"),
    ("-disableassertions", "--disable-assertions"),
    ("-dsa", ""),
    ("-disablesystemassertions", ""),
    ("-encoding", "--encoding"),
    ("-help", "--help"),
    ("-version", "--version"),
    ("-jar", ""),
];

/// Options that tune HotSpot or its modules, and mean nothing here. A last `*` stands for any ending.
const IGNORED: &str = "-XX:* -server -client -Xint -Xcomp -Xmixed -Xbatch -Xrs -Xmn* -Xshare:* -Xlog* -Xverify* \
    -noverify -Xcheck:* -Xnoclassgc -Xdiag -verbose:* -showversion --show-version -esa -enablesystemassertions \
    --illegal-access=*";
/// The same, with a value after `=` or in the next word.
const IGNORED_WITH_VALUE: [&str; 4] = ["--add-opens", "--add-exports", "--add-reads", "--add-modules"];

/// The identifier of the argument that takes all that follows PROGRAM.
const PROGRAM_ARGUMENTS: &str = "arguments";

pub struct Normal {
    pub words: Vec<OsString>,
    /// The options that were left out, as they were typed.
    pub ignored: Vec<String>,
}

/// Respells `java`'s options, and shields values, the program and its arguments from being read as options.
pub fn normalize(cli: &Command, words: impl IntoIterator<Item = OsString>) -> Result<Normal> {
    let mut words = Words { typed: words.into_iter().collect(), from_file: VecDeque::new() };
    let (mut normal, mut ignored) = (Vec::from_iter(words.next()), Vec::new());
    words.split_shebang_options();
    let implies_run = words.peek().is_some_and(|first| implies_run(cli, first));
    if implies_run {
        words.typed.push_front("run".into());
    }
    let mut command = cli;
    loop {
        if command.get_positionals().any(|argument| argument.get_id() == "program") {
            words.open_files()?;
        }
        let Some(typed) = words.next() else { break };
        let word = respelled(&typed);
        let (text, is_dashed) = (word.to_string_lossy(), word.as_bytes().starts_with(b"-"));
        if word.is_empty() {
            continue;
        } else if word == "--" {
            normal.push(word);
            break;
        } else if is_only_for_running(&text) && !has_option(command, &text) {
            let (name, typed) = (command.get_name(), typed.display());
            bail!(Usage(format!("{name} does not take {typed}; give that to run")));
        } else if let Some(subcommand) = command.find_subcommand(&word) {
            command = subcommand;
        } else if let Some(option) = option_with_value(command, &word) {
            if option == "class-path" && words.peek().and_then(argument_file_of).is_some_and(Path::exists) {
                words.open_files()?;
            }
            if words.peek().is_some_and(|value| !value.as_bytes().starts_with(b"--")) {
                normal.push([format!("--{option}=").into()].into_iter().chain(words.next()).collect());
                continue;
            }
        } else if !is_dashed || is_program_file(&word) {
            ensure!(
                !implies_run || cli.find_subcommand(&word).is_none(),
                Usage(format!("options come after the command: rookery {text} [options] ..."))
            );
            if command.get_positionals().any(|argument| argument.get_id() == PROGRAM_ARGUMENTS) {
                normal.extend(["--".into(), word]);
                break;
            } else if is_dashed {
                normal.push(Path::new(".").join(word).into());
                continue;
            }
        } else if is_ignored(&text) && !(text.starts_with("--") && has_option(command, &text)) {
            let value = IGNORED_WITH_VALUE.contains(&&*text).then(|| words.next()).flatten();
            ignored.push(value.map_or(text.to_string(), |value| format!("{text} {}", value.display())));
            continue;
        } else if !is_for_the_parser(&text) {
            // One option, not a cluster of short ones.
            if !has_option(command, &format!("-{text}")) {
                bail!(Usage(format!("unknown option {text}; see rookery {} --help", command.get_name())));
            }
            normal.push([OsStr::new("-"), &word].into_iter().collect());
            continue;
        }
        normal.push(word);
    }
    normal.extend(words);
    Ok(Normal { words: normal, ignored })
}

/// What is left of the command line. A word from an argument file never names another.
struct Words {
    from_file: VecDeque<OsString>,
    typed: VecDeque<OsString>,
}

impl Iterator for Words {
    type Item = OsString;

    fn next(&mut self) -> Option<OsString> {
        self.from_file.pop_front().or_else(|| self.typed.pop_front())
    }
}

impl Words {
    fn peek(&self) -> Option<&OsStr> {
        self.from_file.front().or(self.typed.front()).map(|word| &**word)
    }

    /// Puts its words in the place of an `@file` that comes next.
    fn open_files(&mut self) -> Result<()> {
        while self.from_file.is_empty()
            && let Some(path) = self.peek().and_then(argument_file_of)
        {
            self.from_file = match path.as_os_str().as_bytes() {
                [b'@', ..] => [path.into()].into(),
                _ => argument_file::read(path)
                    .map_err(|error| Usage(format!("cannot read @{error:#}")))?
                    .into(),
            };
            self.typed.pop_front();
        }
        Ok(())
    }

    /// Linux passes all that follows the interpreter on a `#!` line as one word.
    fn split_shebang_options(&mut self) {
        let is_joined = |first: &&OsStr| {
            ["--source ", "run "].iter().any(|start| first.as_bytes().starts_with(start.as_bytes()))
        };
        if let Some(first) = self.peek().filter(is_joined) {
            self.typed =
                argument_file::split(first.as_bytes()).into_iter().chain(self.typed.drain(1..)).collect();
        }
    }
}

/// The file that `@file` names, unless the word itself is a file's name.
fn argument_file_of(word: &OsStr) -> Option<&Path> {
    let name =
        word.as_bytes().strip_prefix(b"@").filter(|name| !name.is_empty() && !Path::new(word).exists())?;
    Some(OsStr::from_bytes(name).as_ref())
}

/// Whether a command line that starts so is one for `java`. A mistyped command is left to the parser.
fn implies_run(cli: &Command, first: &OsStr) -> bool {
    let text = respelled(first).to_string_lossy().into_owned();
    let could_be_command = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_lowercase());
    let is_ours =
        ["-h", "--help", "help", "-V", "--version"].contains(&&*text) || cli.find_subcommand(first).is_some();
    !is_ours && (!could_be_command || Path::new(first).is_file())
}

fn respelled(word: &OsStr) -> OsString {
    let spelling = |word: &str| SPELLINGS.iter().find(|(java, _)| word == *java).map(|(_, ours)| *ours);
    let Some(text) = word.to_str() else { return word.into() };
    match text.split_once(':').map_or((spelling(text), None), |(name, scope)| (spelling(name), Some(scope))) {
        (Some(ours), None) => ours.into(),
        (Some("--enable-assertions"), Some(scope)) => format!("--assertions=+{scope}").into(),
        (Some("--disable-assertions"), Some(scope)) => format!("--assertions=-{scope}").into(),
        _ => word.into(),
    }
}

fn is_ignored(option: &str) -> bool {
    let matches =
        |known: &str| known.strip_suffix('*').map_or(option == known, |start| option.starts_with(start));
    IGNORED.split(' ').any(matches)
        || option.split('=').next().is_some_and(|name| IGNORED_WITH_VALUE.contains(&name))
}

/// Whether a command other than `run` may lack it, under a name that the user did not type.
fn is_only_for_running(option: &str) -> bool {
    ["-Xmx", "-Xms", "-Xss", "--assertions=", "--enable-assertions", "--disable-assertions"]
        .iter()
        .any(|start| option.starts_with(start))
}

fn has_option(command: &Command, option: &str) -> bool {
    command.get_arguments().any(|known| match option.strip_prefix("--") {
        Some(long) => known.get_long() == long.split('=').next(),
        None => known.get_short() == option.chars().nth(1),
    })
}

/// Whether a word that starts with a dash is a long option, or a short one with at most its value.
fn is_for_the_parser(option: &str) -> bool {
    ["--", "-D", "-Xmx", "-Xms", "-Xss"].iter().any(|start| option.starts_with(start))
        || option.bytes().skip(2).all(|byte| byte.is_ascii_digit())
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
