//! The command line: one module for each subcommand.

mod bench;
mod bitstream;
mod build;
mod check;
mod doctor;
mod flash;
mod hunt;
mod inspect;
mod litmus;
mod manuals;
mod repeat;
mod run;

use crate::cache::Cache;
use crate::jdk::compile::CompileErrors;
use crate::options::java_style::{self, Normal};
use crate::progress::Progress;
use crate::{Image, Input, Toolchain, status};
use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};
use rookery_machines::BUILT_IN;
use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};
use std::panic;

const EXIT_STATUSES: &str = "The exit status is the Java program's, except: 2 wrong usage, 120 a failure that hunt \
    found, 121 a data race, 122 a broken memory-model rule, 123 deadlock, 124 timeout, 125 any other failure of Rookery.";

#[derive(Parser)]
#[command(version, about, propagate_version = true, args_override_self = true, after_help = EXIT_STATUSES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Runs a Java program. Options come before PROGRAM, as with java, and the word run may be left out
    Run(run::ObservedRun),
    /// Writes a program and the firmware as one self-contained image
    Build(build::Build),
    /// Runs a program with tracing, reports its data races and checks the memory model's rules
    Check(check::Check),
    /// Searches for a schedule of threads under which a program fails, and explains it
    Hunt(Box<hunt::Hunt>),
    /// Runs memory-model tests under many seeds, and counts their outcomes
    Litmus(litmus::Litmus),
    /// Shows an image's sizes, classes and code, and why a method is in it
    Inspect(inspect::Inspect),
    /// Runs the benchmarks, and writes their figures as JSON and plots as SVG
    Bench(bench::Benchmarks),
    /// Prints a machine's description, to edit and give to --machine
    Machine {
        #[arg(default_value = "ideal", value_parser = BUILT_IN.map(|(name, _)| name))]
        name: String,
    },
    /// Loads a ULX3S 85F FPGA board, and runs a Java program on it
    Flash(flash::Flash),
    /// Synthesises, places and routes the FPGA design, and fails unless it meets timing
    Bitstream(bitstream::Bitstream),
    /// Checks the tools that Rookery needs, and boots a small program with them
    Doctor,
    /// Prints completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Writes man pages and completions below a folder such as ~/.local/share
    Manuals { folder: std::path::PathBuf },
}

/// Carries out a command line, and returns the exit status.
pub fn main(words: impl IntoIterator<Item = OsString>) -> u8 {
    let Normal { words, ignored } = match java_style::normalize(&Cli::command(), words) {
        Ok(normal) => normal,
        Err(error) => return explain(&error),
    };
    let cli = Cli::parse_from(&words);
    if !ignored.is_empty() {
        say(format_args!("ignoring {}, which only HotSpot has a use for", ignored.join(" ")));
    }
    // With a handler, a limit on file size fails the write instead of killing the process.
    signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default()).ok();
    let progress = Progress::on_terminal();
    let outcome = panic::catch_unwind(|| dispatch(cli.command, &words, &progress));
    progress.clear();
    match outcome {
        Ok(Ok(status)) => status,
        Ok(Err(error)) => explain(&error),
        Err(_) => {
            say("this is a bug in Rookery; please report it with the message above");
            status::FAILURE
        }
    }
}

/// Reports a failure, and returns its status.
fn explain(error: &anyhow::Error) -> u8 {
    match error.downcast_ref() {
        Some(CompileErrors(diagnostics)) => _ = io::stderr().write_all(diagnostics.as_bytes()),
        None if has_lost_its_reader(error) => {}
        None => say(format_args!("{error:#}")),
    }
    status::of(error)
}

/// A reader such as `head` stops on purpose. Pipes to our own tools fail in other words.
fn has_lost_its_reader(error: &anyhow::Error) -> bool {
    let cause = error.root_cause().downcast_ref().map(io::Error::kind);
    cause == Some(io::ErrorKind::BrokenPipe) && error.to_string().starts_with("cannot write ")
}

fn dispatch(command: Command, words: &[OsString], progress: &Progress) -> Result<u8> {
    match command {
        Command::Run(run) => return run.execute(progress),
        Command::Check(check) => return check.execute(words, progress),
        Command::Hunt(hunt) => return hunt.execute(words, progress),
        Command::Litmus(litmus) => return litmus.execute(progress),
        Command::Flash(flash) => return flash.execute(progress),
        Command::Bitstream(bitstream) => bitstream.execute(progress)?,
        Command::Doctor => return doctor::execute(progress),
        Command::Build(build) => build.execute(progress)?,
        Command::Bench(bench) => bench.execute(progress)?,
        Command::Inspect(inspect) => inspect.execute(progress)?,
        Command::Machine { name } => {
            BUILT_IN.iter().filter(|(known, _)| *known == name).try_for_each(|(_, text)| print(text))?
        }
        Command::Completions { shell } => print(manuals::completions(Cli::command(), shell))?,
        Command::Manuals { folder } => manuals::write_all(Cli::command(), &folder)?,
    }
    Ok(0)
}

/// Builds `input` with the user's cache.
fn image_of(input: &Input, progress: &Progress) -> Result<Image> {
    Toolchain::new(Cache::of_user(), progress.clone()).build(input)
}

/// Rookery's own words, which go to standard error if that is open.
fn say(message: impl Display) {
    writeln!(io::stderr(), "rookery: {message}").ok();
}

/// Shows what a program wrote to its standard error, and ends its last line.
fn write_error(text: &[u8]) {
    let end: &[u8] = if text.last().is_none_or(|&last| last == b'\n') { b"" } else { b"\n" };
    io::stderr().write_all(&[text, end].concat()).ok();
}

/// As in `1 seed` and `2,000 seeds`.
fn counted(count: u64, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", indicatif::HumanCount(count))
}

/// A command's result. A reader such as `head` may stop early.
fn print(text: impl AsRef<[u8]>) -> Result<()> {
    match io::stdout().write_all(text.as_ref()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}
