//! Running benchmark programs, which print lines of a name and a number.

use super::Bench;
use crate::image::WORKER;
use crate::options::{MachineOptions, Platform};
use crate::program::Program;
use crate::{Captured, Image, Launch, Machine};
use anyhow::{Context, Result, bail, ensure};
use rookery_abi::counters::Counter;
use rookery_boards::{Outcome, Report};
use std::borrow::Cow;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Instant;
use wait4::Wait4;

/// A machine on which `System.nanoTime()` counts cycles.
pub fn machine_on(platform: &Platform, cores: u32) -> Result<Machine> {
    MachineOptions::parse(&["--cores", &cores.to_string(), "--clock-mhz", "1000"])?.on(platform)
}

/// The fewest cores with a worker for each thread and for `main`; for 503 threads, the whole cube.
pub fn cores_for(threads: u32) -> u32 {
    if threads > 256 { 512 } else { threads + 2 + (threads + 1) / 127 }
}

pub struct Printed(pub String);

impl Printed {
    pub fn text(&self, name: &str) -> Result<&str> {
        let value = self.0.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
        value.with_context(|| format!("the program printed no {name}"))
    }

    pub fn number(&self, name: &str) -> Result<u64> {
        Ok(self.text(name)?.parse()?)
    }
}

pub struct Finished {
    pub printed: Printed,
    pub report: Report,
}

impl Finished {
    pub fn total(&self, counter: Counter) -> u64 {
        self.report.cores.iter().map(|core| core.counter(counter)).sum()
    }
}

/// `arguments` are separated by spaces.
pub fn run(machine: &Machine, image: &Image, arguments: &str) -> Result<Finished> {
    let launch =
        Launch { arguments: arguments.split_whitespace().map(Into::into).collect(), ..Launch::default() };
    let Captured { report, output, error } = machine.capture(image, &launch, &[], &mut |_, _| Ok(()))?;
    if report.outcome != Outcome::Exit(0) {
        let (name, error) = (&image.program.main_class, String::from_utf8_lossy(&error));
        bail!("{name} {arguments} ended with {:?}\n{error}", report.outcome);
    }
    Ok(Finished { printed: Printed(String::from_utf8(output)?), report })
}

/// Runs an ELF file in the worker's place, and gives the records that it writes.
pub fn run_firmware<T: bytemuck::Pod>(machine: &Machine, elf: Cow<'static, [u8]>) -> Result<Vec<T>> {
    let idle_program = vec![0; size_of::<rookery_abi::program::Header>()];
    let mut image = Image::new(Program { code: idle_program, ..Program::default() });
    image.firmware.retain(|(role, _)| role != WORKER);
    image.firmware.push((WORKER.into(), elf));
    let mut records = Vec::new();
    let captured = machine.capture(&image, &Launch::default(), &[], &mut |_, record| {
        records.push(bytemuck::pod_read_unaligned(record));
        Ok(())
    })?;
    ensure!(captured.report.outcome == Outcome::Exit(0), "it ended with {:?}", captured.report.outcome);
    Ok(records)
}

/// What a process printed, and its wall time in seconds.
pub fn time(command: &mut Command) -> Result<(Printed, f64)> {
    let start = Instant::now();
    let output = command.stdin(Stdio::null()).output().with_context(|| format!("cannot run {command:?}"))?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(output.status.success(), "{command:?} failed\n{}", String::from_utf8_lossy(&output.stderr));
    Ok((Printed(String::from_utf8(output.stdout)?), seconds))
}

#[derive(serde::Serialize, serde::Deserialize)]
pub struct Usage {
    pub seconds: f64,
    /// Of the largest among the process and its children.
    pub peak_bytes: u64,
}

/// Runs `rookery`, which must succeed, and discards its output; `line` is separated by spaces. The system counts the
/// peak of this process as part of its child's, so only a fresh process should call this.
pub fn measure(line: &str) -> Result<Usage> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(line.split(' '));
    let start = Instant::now();
    let child = command.stdin(Stdio::null()).stdout(Stdio::null()).spawn();
    let ended = child.and_then(|child| child.wait4()).with_context(|| format!("cannot run {command:?}"))?;
    ensure!(ended.status.success(), "{command:?} failed");
    Ok(Usage { seconds: start.elapsed().as_secs_f64(), peak_bytes: ended.rusage.maxrss })
}

impl Bench {
    pub(super) fn machine(&self, cores: u32) -> Result<Machine> {
        machine_on(&self.platform, cores)
    }

    pub(super) fn machine_for(&self, threads: u32) -> Result<Machine> {
        self.machine(cores_for(threads))
    }

    /// Measures each case, several at once, and gives the results in order.
    pub(super) fn each<C: Sync, R: Send>(
        &self,
        what: &str,
        cases: &[C],
        measure: impl Fn(&C) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let next = AtomicUsize::new(0);
        let work = || {
            let mut results = Vec::new();
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && let Some(case) = cases.get(index)
            {
                self.progress.show(format!("measuring {what}: run {} of {}", index + 1, cases.len()));
                let result = measure(case).inspect_err(|_| next.store(cases.len(), Ordering::Relaxed));
                results.push((index, result));
            }
            results
        };
        let mut results: Vec<_> = thread::scope(|scope| {
            let workers: Vec<_> = (0..self.jobs).map(|_| scope.spawn(work)).collect();
            workers.into_iter().flat_map(|worker| worker.join().expect("no run has panicked")).collect()
        });
        results.sort_by_key(|(index, _)| *index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}
