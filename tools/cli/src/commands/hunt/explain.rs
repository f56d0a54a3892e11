//! Running one schedule, and telling what happened in it.

use super::{Chase, Hunt};
use crate::commands::repeat::repeating;
use crate::commands::{counted, print, say, write_error};
use crate::observe::Dump;
use crate::status::Usage;
use crate::{files, status};
use anyhow::{Context, Result, ensure};
use rookery_boards::{Outcome, Report};
use rookery_hunt::{Failure, Schedule, Shown};
use std::io::Write;

/// A longer token goes into a file.
const LONGEST_TOKEN: usize = 600;

impl Hunt {
    /// `runs` is how many the search took, if there was one.
    pub(super) fn explain(&self, chase: &Chase, schedule: &Schedule, runs: Option<u64>) -> Result<u8> {
        let (views, mut machine, label) = (&self.observed.views, chase.machine.clone(), chase.label());
        let mut recorder = views.begin(&mut machine.config, chase.image);
        let shown = self.with_quarry(chase, &machine, chase.time.filter(|_| runs.is_none()), |quarry| {
            let [program, settings] = quarry.fingerprints();
            ensure!(
                schedule.program == program,
                Usage("the schedule is for another program, or for another version of it, of the JDK or of Rookery; hunt again".into())
            );
            ensure!(
                schedule.settings == settings,
                Usage("the schedule is for this program with other arguments or options; use the command that the hunt printed".into())
            );
            Ok(rookery_hunt::show(quarry, schedule)?)
        })?;
        if runs.is_none() {
            print(&shown.output)?;
        }
        let found = runs.map(|runs| format!("a failure in schedule {runs}: ")).unwrap_or_default();
        match &shown.failure {
            Some(Failure::Status(1)) if chase.test.is_some() => {
                say(format_args!("{label}{found}the test fails"))
            }
            Some(failure) => say(format_args!("{label}{found}{failure}")),
            None if shown.is_unfinished => say(format_args!("{label}the run was stopped before its end")),
            None => say(format_args!(
                "{label}the schedule does not fail now; the program's input or files may have changed"
            )),
        }
        tell(chase, &shown);
        if runs.is_some() {
            let test = chase.test.iter().map(|test| format!("--junit={test}"));
            let added: Vec<_> = test.chain([format!("--replay={}", self.keep(schedule)?)]).collect();
            let dropped =
                ["runs", "timeout", "jobs", "only", "save", "junit", "timeline", "report", "profile"];
            say(format_args!("to repeat it:\n  {}", repeating(chase.words, &dropped, &added)));
        }

        shown.events.iter().for_each(|record| recorder.take(0, record));
        (machine.config.cores, machine.config.managers) = (1, 0);
        let (status, outcome) = match shown.failure {
            None if shown.is_unfinished => {
                (chase.terminal.interruption().unwrap_or(status::TIMEOUT), Outcome::Timeout)
            }
            None => (0, Outcome::Exit(0)),
            Some(Failure::Status(own)) => (status::FOUND, Outcome::Exit(own)),
            Some(Failure::Uncaught { .. }) => (status::FOUND, Outcome::Exit(status::FOUND)),
            Some(Failure::Race(_)) => (status::RACE, Outcome::Exit(status::RACE)),
            Some(Failure::Deadlock | Failure::LockCycle | Failure::EndlessSpin) => {
                (status::DEADLOCK, Outcome::Asleep)
            }
        };
        let report = Report { outcome, cycles: shown.cycles, cores: vec![shown.core] };
        views.write(recorder, &chase.image.program.main_class, &machine, &report)?.into_iter().for_each(say);
        Ok(status)
    }

    /// Gives what `--replay` takes.
    fn keep(&self, schedule: &Schedule) -> Result<String> {
        let token = schedule.to_string();
        if let Some(path) = &self.save {
            files::write(path, format!("{token}\n").as_bytes())?;
        }
        if token.len() <= LONGEST_TOKEN {
            return Ok(token);
        }
        let path = match &self.save {
            Some(path) if self.junit.is_none() => path.clone(),
            _ => {
                let file = tempfile::Builder::new().prefix("rookery-").suffix(".schedule").tempfile();
                let (mut file, path) =
                    file.context("cannot make a file for the schedule; give --save")?.keep()?;
                writeln!(file, "{token}")?;
                path
            }
        };
        Ok(path.to_string_lossy().into())
    }
}

fn tell(chase: &Chase, shown: &Shown) {
    let (switches, story) = rookery_hunt::tell(shown);
    if !story.is_empty() {
        say(format_args!(
            "what happened, with {} between threads:\n{}",
            counted(switches as u64, "switch"),
            story.trim_end()
        ));
    }
    if !shown.dump.is_empty() {
        let mut dump = Dump::new(&chase.image.program.code);
        shown.dump.iter().for_each(|record| _ = dump.take(0, record));
        say(format_args!("where the threads stand:\n{}", dump.describe(1).trim_end()));
    }
    if !shown.error.is_empty() {
        say("the run's standard error:");
        write_error(&shown.error);
    }
}
