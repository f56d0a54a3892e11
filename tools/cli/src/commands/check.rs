//! `rookery check`.

use super::run::{Run, Terminal};
use super::say;
use crate::progress::Progress;
use crate::replay::Replay;
use crate::{Audit, Image, Machine, status};
use anyhow::{Context, Result};
use clap::value_parser;
use rookery_boards::Outcome;
use rookery_jdmm::symbols::Linked;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Check {
    /// Tries this many seeds, from --seed on, and prints the command that repeats the first failure
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u64).range(1..))]
    seeds: u64,
    /// Writes a line for each memory-model action of the last run
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    run: Run,
}

/// How one seed went.
enum Verdict {
    /// The program ended by itself with this status.
    Clean(u8),
    Failed(u8),
}

impl Check {
    /// `words` is the command line, as the parser was given it.
    pub fn execute(self, words: &[OsString], progress: &Progress) -> Result<u8> {
        self.trace.as_deref().map(crate::files::check_writable).transpose()?;
        let machine = self.run.machine.machine()?;
        machine.board.require_model("check")?;
        let (mut machine, image) = self.run.prepare_for(machine, progress)?;
        machine.config.trace = true;
        let mut terminal = Terminal::new(progress)?;
        let stdin = || Box::new(progress.around(io::stdin()));
        if self.seeds == 1 {
            let (Verdict::Clean(status) | Verdict::Failed(status)) =
                self.try_seed(&machine, &image, &terminal, stdin())?;
            return Ok(status);
        }

        let (input, mut first_status) = (Replay::new(stdin()), None);
        for _ in 0..self.seeds {
            let seed = machine.config.seed;
            let verdict = self.try_seed(&machine, &image, &terminal, Box::new(input.clone()))?;
            if let Some(status) = terminal.interruption() {
                return Ok(status);
            }
            let status = match verdict {
                Verdict::Failed(status) => Some(status),
                Verdict::Clean(status) if *first_status.get_or_insert(status) == status || status == 0 => {
                    None
                }
                Verdict::Clean(status) => {
                    say(format_args!("the program exited with status {status}, unlike its first run"));
                    Some(status)
                }
            };
            if let Some(status) = status {
                say(format_args!("seed {seed} failed; to repeat it:\n  {}", repeating(words, seed)));
                return Ok(status);
            }
            terminal.shows_output = false;
            machine.config.seed = seed.wrapping_add(1);
        }
        Ok(first_status.unwrap_or(0))
    }

    fn try_seed(
        &self,
        machine: &Machine,
        image: &Image,
        terminal: &Terminal,
        input: Box<dyn Read + Send>,
    ) -> Result<Verdict> {
        let cannot_write = || format!("cannot write {}", self.trace.clone().unwrap_or_default().display());
        let listing = self.trace.as_ref().map(File::create).transpose().with_context(cannot_write)?;
        let (symbols, mut listing) = (Linked(&image.program.code), listing.map(BufWriter::new));
        let mut audit = Audit::new(&symbols);
        audit.stops_when_stuck = true;

        let (mut error, mut shown) = (terminal.progress.around(io::stderr()), 0);
        let mut listed = Ok(());
        let ending = terminal.run(machine, image, &self.run.launch(image), input, &mut |_, record| {
            if let Some((file, line)) =
                listing.as_mut().and_then(|file| Some((file, audit.describe(record)?)))
            {
                listed = writeln!(file, "{line}");
                listed.as_ref().map_err(io::Error::kind)?;
            }
            let taken = audit.take(record);
            // A racy program may never end, so races are shown as they are found.
            for race in &audit.checker.races()[shown..] {
                error.write_all(format!("rookery: {race}\n").as_bytes()).ok();
                shown += 1;
            }
            taken
        });
        listed.and_then(|()| listing.map_or(Ok(()), |mut file| file.flush())).with_context(cannot_write)?;

        if let Some(reason) = audit.why_stopped() {
            say(reason);
            return Ok(Verdict::Failed(audit.status().unwrap_or(status::FAILURE)));
        }
        let ending = ending?;
        self.run.write_statistics(machine, &ending)?;
        let own = ending.status(machine).unwrap_or_else(|crash| {
            say(crash);
            status::FAILURE
        });
        Ok(match (audit.status(), &ending.report.outcome) {
            (Some(found), _) => Verdict::Failed(found),
            (None, Outcome::Exit(_)) => Verdict::Clean(own),
            (None, _) => Verdict::Failed(own),
        })
    }
}

/// The command line with one seed in place of many. Up to `--`, each option is one word with its value.
fn repeating(words: &[OsString], seed: u64) -> String {
    let words: Vec<_> = words.iter().map(|word| word.to_string_lossy()).collect();
    let (options, rest) = words.split_at(words.iter().position(|word| word == "--").unwrap_or(words.len()));
    let kept = options.iter().filter(|word| !word.starts_with("--seed=") && !word.starts_with("--seeds="));
    let needs_separator = rest.get(1).is_some_and(|program| program.starts_with('-'));
    let rest = rest.iter().skip(usize::from(!needs_separator));
    let seed = format!("--seed={seed}").into();
    let quoted: Vec<_> =
        kept.chain([&seed]).chain(rest).map(|word| shell_escape::unix::escape(word.clone())).collect();
    quoted.join(" ")
}
