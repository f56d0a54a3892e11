//! Running litmus tests on a machine: all of them in one boot, and one boot for each seed.

use crate::jdk::compile::CompileErrors;
use crate::{Audit, BoardKind, Image, Input, Launch, Machine, Toolchain};
use anyhow::{Context, Result, anyhow, bail};
use rookery_boards::Outcome;
use rookery_jdmm::litmus::{self, JavaProgram, MAIN_CLASS, Tally, Test};
use rookery_jdmm::symbols::Linked;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::{fs, thread};

/// Tests, and the program that runs each of them once.
pub struct Batch<'a> {
    pub tests: Vec<Test<'a>>,
    program: JavaProgram,
    image: Image,
}

impl<'a> Batch<'a> {
    pub fn build(tests: Vec<Test<'a>>, toolchain: &mut Toolchain) -> Result<Batch<'a>> {
        let program = litmus::java_program(&tests);
        let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
        let source = folder.path().join(MAIN_CLASS).with_extension("java");
        fs::write(&source, &program.text).context("cannot write a temporary file")?;
        let image = toolchain.build(&Input::new(&source)).map_err(|error| match error.downcast() {
            Ok(CompileErrors(text)) => {
                let text = text.replace(&*source.to_string_lossy(), &format!("{MAIN_CLASS}.java"));
                CompileErrors(program.relocate(&text)).into()
            }
            Err(other) => other,
        })?;
        Ok(Batch { tests, program, image })
    }

    /// Runs `seeds` seeds from the machine's own, several at a time. `begun` is told how many have begun.
    pub fn run(&self, machine: &Machine, seeds: u64, begun: impl Fn(u64) + Sync) -> Result<Tally> {
        let (tally, next, failed) =
            (Mutex::new(Tally::new(&self.tests)), AtomicU64::new(0), AtomicBool::new(false));
        let work = || loop {
            let turn = next.fetch_add(1, Ordering::Relaxed);
            if turn >= seeds || failed.load(Ordering::Relaxed) {
                return None;
            }
            begun(turn + 1);
            let mut machine = machine.clone();
            machine.config.seed = machine.config.seed.wrapping_add(turn);
            if let Err(error) = self.boot(&machine, &tally) {
                failed.store(true, Ordering::Relaxed);
                return Some((turn, error));
            }
        };
        let width = thread::available_parallelism()
            .ok()
            .filter(|_| machine.access.gdb.is_none() && machine.board != BoardKind::Mpi)
            .map_or(1, usize::from);
        let first_failure = thread::scope(|scope| {
            let workers: Vec<_> = (0..width).map(|_| scope.spawn(work)).collect();
            let failures = workers.into_iter().filter_map(|worker| worker.join().expect("no run panics"));
            failures.min_by_key(|&(turn, _)| turn)
        });
        first_failure.map_or_else(|| Ok(tally.into_inner().expect("no run panics")), |(_, error)| Err(error))
    }

    /// A machine that traces has its rules checked too. Most tests race on purpose, so races do not count.
    fn boot(&self, machine: &Machine, tally: &Mutex<Tally>) -> Result<()> {
        let seed = machine.config.seed;
        let launch = Launch { arguments: vec![(seed as i32).to_string()], ..Launch::default() };
        let symbols = Linked(&self.image.program.code);
        let mut audit = Audit::new(&symbols);
        let run = machine.capture(&self.image, &launch, &[], &mut |_, record| audit.take(record));
        if let Some(fault) = audit.fault {
            return Err(anyhow!(fault).context(format!("with seed {seed}")));
        }
        let run = run?;
        let output = String::from_utf8_lossy(&run.output);
        let reported = tally.lock().expect("no run panics").add(&self.tests, seed, &output);
        let Some(test) = self.tests.get(reported) else { return Ok(()) };
        let what = match run.report.outcome {
            Outcome::Exit(_) => "failed".into(),
            Outcome::Asleep => "deadlocked".into(),
            Outcome::Timeout | Outcome::Cancelled => "did not end in time".into(),
            Outcome::Crash(crash) => format!("failed: {crash}"),
        };
        let errors = self.program.relocate(&String::from_utf8_lossy(&run.error));
        bail!("with seed {seed}, the test {} {what}\n{}", test.name, errors.trim_end())
    }
}
