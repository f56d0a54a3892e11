//! Saying which rank has died. A killed process cannot, and launchers end all the others before saying anything, each
//! in its own words. So a rank is two processes, and whichever outlives the other reports it.

use crate::link::report_failure;
use anyhow::{Context, Result};
use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::{Arc, Mutex};
use std::{env, fs, thread};

/// The variables in which launchers give a rank its number, before MPI does.
const NUMBERS: [&str; 4] = ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "SLURM_PROCID"];

/// The working process's side.
pub struct Keeper {
    line: UnixStream,
    name: Arc<Mutex<String>>,
}

fn name_of(rank: Option<String>) -> String {
    let host = fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or("its host".into());
    format!("{} on {}", rank.map_or("a rank".into(), |rank| format!("rank {rank}")), host.trim())
}

/// What to call this process until it has joined the others.
pub fn early_name() -> String {
    name_of(NUMBERS.iter().find_map(|name| env::var(name).ok()))
}

impl Keeper {
    /// Returns in a child process, while this one only waits for it.
    ///
    /// # Safety
    /// The process has one thread.
    pub unsafe fn fork() -> Result<Keeper> {
        let (line, keepers_line) = UnixStream::pair()?;
        // SAFETY: with one thread, the child may do anything.
        match unsafe { libc::fork() } {
            -1 => return Err(io::Error::last_os_error()).context("cannot fork"),
            0 => drop(keepers_line),
            child => {
                drop(line);
                keep(child, keepers_line)
            }
        }
        let (mut watched, name) = (line.try_clone()?, Arc::new(Mutex::new(early_name())));
        let keeper = Keeper { line, name: name.clone() };
        thread::spawn(move || {
            watched.read_to_end(&mut Vec::new()).ok();
            report_failure(format!("{} died: it was killed", name.lock().expect("nothing panics with it")))
        });
        Ok(keeper)
    }

    pub fn introduce(&mut self, rank: u32) {
        let name = name_of(Some(rank.to_string()));
        self.line.write_all(name.as_bytes()).ok();
        *self.name.lock().expect("nothing panics with it") = name;
    }

    pub fn name(&self) -> String {
        self.name.lock().expect("nothing panics with it").clone()
    }
}

fn keep(child: i32, mut line: UnixStream) -> ! {
    let (mut status, mut name) = (0, String::new());
    // SAFETY: the text ends with a zero, and the pointer is to a local variable.
    unsafe {
        libc::prctl(libc::PR_SET_NAME, c"rookery-keeper".as_ptr());
        while libc::waitpid(child, &mut status, 0) < 0
            && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
        {}
    }
    if status == 0 {
        std::process::exit(0);
    }
    line.set_nonblocking(true).and_then(|()| line.read_to_string(&mut name)).ok();
    let name = if name.is_empty() { early_name() } else { name };
    report_failure(format!("{name} died ({})", ExitStatus::from_raw(status)))
}
