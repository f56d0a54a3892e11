//! A status line on a terminal, which appears when nothing else has happened for a while.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

/// A handle to the status line. The default shows nothing.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Mutex<Line>>>);

struct Line {
    message: String,
    started: Instant,
    quiet_since: Instant,
    /// The program has left the cursor within a line, or is waiting for the user to type.
    cursor_is_taken: bool,
    spinner: Option<ProgressBar>,
}

impl Progress {
    /// Shows progress if standard error is a terminal.
    pub fn on_terminal() -> Progress {
        if !io::stderr().is_terminal() {
            return Progress::default();
        }
        let now = Instant::now();
        let line = Line {
            message: String::new(),
            started: now,
            quiet_since: now,
            cursor_is_taken: false,
            spinner: None,
        };
        let line = Arc::new(Mutex::new(line));
        let watched = Arc::downgrade(&line);
        thread::spawn(move || animate(&watched));
        Progress(Some(line))
    }

    pub fn show(&self, message: String) {
        if let Some(mut line) = self.line() {
            line.message = message;
        }
    }

    /// Takes the status line away until the next [`Progress::show`].
    pub fn clear(&self) {
        if let Some(mut line) = self.line() {
            line.message.clear();
            line.erase();
        }
    }

    /// Wraps one of the program's standard streams, so that the status line keeps out of its way.
    pub fn around<S: IsTerminal>(&self, stream: S) -> Shared<S> {
        Shared { progress: if stream.is_terminal() { self.clone() } else { Progress::default() }, stream }
    }

    fn line(&self) -> Option<MutexGuard<'_, Line>> {
        Some(self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn set_cursor_taken(&self, taken: bool) {
        if let Some(mut line) = self.line() {
            line.erase();
            line.cursor_is_taken = taken;
        }
    }
}

impl Line {
    fn erase(&mut self) {
        self.quiet_since = Instant::now();
        self.spinner.take().inspect(|spinner| spinner.finish_and_clear());
    }

    fn draw(&mut self) {
        if self.message.is_empty() || self.cursor_is_taken || self.quiet_since.elapsed() < PATIENCE {
            return;
        }
        let style = ProgressStyle::with_template("{spinner} {wide_msg}").expect("the template is valid");
        let spinner = self.spinner.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style));
        spinner.set_message(format!("{} ({} s)", self.message, self.started.elapsed().as_secs()));
        spinner.tick();
    }
}

fn animate(line: &Weak<Mutex<Line>>) {
    while let Some(line) = line.upgrade() {
        Progress(Some(line)).line().as_deref_mut().map(Line::draw);
        thread::sleep(TICK);
    }
}

/// A stream that shares the terminal with the status line.
pub struct Shared<S> {
    stream: S,
    progress: Progress,
}

impl<S: Write> Write for Shared<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.progress.set_cursor_taken(true);
        self.stream.write_all(bytes)?;
        self.stream.flush()?;
        self.progress.set_cursor_taken(!bytes.ends_with(b"\n"));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<S: Read> Read for Shared<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.progress.set_cursor_taken(true);
        let read = self.stream.read(buffer);
        self.progress.set_cursor_taken(false);
        read
    }
}
