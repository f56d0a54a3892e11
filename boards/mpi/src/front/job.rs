//! A launcher while it runs, and its end.

use super::Launcher;
use super::unprivileged::Lodging;
use crate::link::{self, Down, Line, Up};
use anyhow::{Context, Result};
use std::io::{BufReader, Read};
use std::os::unix::process::CommandExt;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{env, thread};

/// How long a launcher has to end its ranks once it is told to.
const TIME_TO_END: Duration = Duration::from_secs(3);

/// Dropping it ends every rank.
pub struct Job {
    pub name: String,
    process: Child,
    /// From both its streams.
    lines: Receiver<Line<Up>>,
    _lodging: Option<Lodging>,
}

impl Job {
    pub fn start(launcher: &Launcher, ranks: u32, build: &str) -> Result<Job> {
        let own = env::current_exe().context("cannot find Rookery's own file, which the ranks run")?;
        let lodging = Lodging::is_needed_by(launcher).then(|| Lodging::new(&own)).transpose();
        let lodging = lodging.context("cannot make a folder for the ranks; set TMPDIR")?;
        let mut command = launcher.command(ranks, &lodging.as_ref().map_or(own, Lodging::program), build)?;
        lodging.iter().for_each(|lodging| lodging.house(&mut command));
        // In a group of its own it does not hear Ctrl-C, after which the ranks still have a dump to give.
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
        #[cfg(target_os = "linux")]
        // SAFETY: `prctl` may be called between a fork and an exec.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM as libc::c_ulong);
                Ok(())
            })
        };
        let user = if lodging.is_some() { " as the user nobody, since Open MPI refuses root" } else { "" };
        let mut process = command.spawn().with_context(|| format!("cannot start {launcher}{user}"))?;
        let (sender, lines) = mpsc::channel();
        forward(process.stdout.take().expect("a pipe"), sender.clone());
        forward(process.stderr.take().expect("a pipe"), sender);
        Ok(Job { name: launcher.to_string(), process, lines, _lodging: lodging })
    }

    /// If nobody reads it, the launcher's end will show.
    pub fn send(&mut self, message: &Down) {
        self.process.stdin.iter_mut().for_each(|stream| _ = link::send(stream, message));
    }

    /// The next line, unless none comes in time. The error is how the launcher ended.
    pub fn listen(&mut self, patience: Duration) -> Result<Option<Line<Up>>, ExitStatus> {
        match self.lines.recv_timeout(patience) {
            Ok(line) => return Ok(Some(line)),
            Err(RecvTimeoutError::Disconnected) => thread::sleep(Duration::from_millis(1)),
            Err(RecvTimeoutError::Timeout) => {}
        }
        let Ok(Some(status)) = self.process.try_wait() else { return Ok(None) };
        // Its last lines may be on their way, and an orphan may keep its streams open.
        self.lines.recv_timeout(Duration::from_millis(500)).map(Some).map_err(|_| status)
    }

    /// Whether the launcher ends in this time.
    pub fn await_end(&mut self, time: Duration) -> bool {
        let start = Instant::now();
        while matches!(self.process.try_wait(), Ok(None)) {
            if start.elapsed() > time {
                return false;
            }
            thread::sleep(Duration::from_millis(2));
        }
        true
    }

    fn signal(&self, signal: i32) {
        // SAFETY: it has no preconditions. The group is the launcher's own, which has not been waited for.
        unsafe { libc::kill(-(self.process.id() as i32), signal) };
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        if !self.await_end(Duration::ZERO) {
            self.signal(libc::SIGTERM);
            if !self.await_end(TIME_TO_END) {
                self.signal(libc::SIGKILL);
                self.process.wait().ok();
            }
        }
    }
}

fn forward(stream: impl Read + Send + 'static, lines: Sender<Line<Up>>) {
    thread::spawn(move || {
        link::receive(BufReader::new(stream)).for_each(|line| _ = lines.send(line));
    });
}
