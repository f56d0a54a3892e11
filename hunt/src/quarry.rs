//! What is hunted: all that stays the same from run to run.

use rookery_boards::Run;
use rookery_jdmm::KnownRaces;
use std::io::Read;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

pub struct Quarry<'a> {
    /// Its machine says only how many processors the program is told of, and how large the one heap is.
    pub run: &'a Run<'a>,
    pub input: Arc<Input>,
    /// How much time may pass in one run, in all, while a thread that could go on does not.
    pub slowness: Duration,
    pub known_races: KnownRaces,
    pub deadline: Option<Instant>,
}

impl Quarry<'_> {
    /// What a schedule's `program` and `settings` must be.
    pub fn fingerprints(&self) -> [[u8; 4]; 2] {
        let Run { program, arguments, config, .. } = self.run;
        let machine = (config.seed, config.workers(), config.heap_bytes, config.stack_bytes);
        let settings = postcard::to_stdvec(&(arguments, machine, self.slowness, &self.known_races.0));
        [*program, &settings.unwrap_or_default()].map(|bytes| {
            std::array::from_fn({
                let hash = blake3::hash(bytes);
                move |index| hash.as_bytes()[index]
            })
        })
    }

    pub(crate) fn is_overdue(&self) -> bool {
        self.run.cancel.load(Ordering::Relaxed) || self.deadline.is_some_and(|end| Instant::now() >= end)
    }
}

/// Standard input, which every run reads from the start. It is not touched until one does.
pub struct Input {
    state: Mutex<State>,
    grown: Condvar,
}

struct State {
    bytes: Vec<u8>,
    /// `None` while it is being read, and after its end.
    source: Option<Box<dyn Read + Send>>,
    has_ended: bool,
}

impl Input {
    pub fn new(source: Box<dyn Read + Send>) -> Arc<Input> {
        let state = State { bytes: Vec::new(), source: Some(source), has_ended: false };
        Arc::new(Input { state: Mutex::new(state), grown: Condvar::new() })
    }

    /// Waits a little for the byte at `position` or the end, and tells whether either has come.
    pub(crate) fn await_byte(self: &Arc<Input>, position: usize) -> bool {
        let is_pending = |state: &mut State| position >= state.bytes.len() && !state.has_ended;
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if is_pending(&mut state)
            && let Some(source) = state.source.take()
        {
            let input = self.clone();
            std::thread::spawn(move || input.read_more(source));
        }
        let waited = self.grown.wait_timeout_while(state, Duration::from_millis(50), is_pending);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    fn read_more(&self, mut source: Box<dyn Read + Send>) {
        let mut buffer = vec![0; 64 << 10];
        let count = source.read(&mut buffer).unwrap_or(0);
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.bytes.extend(&buffer[..count]);
        (state.source, state.has_ended) = (Some(source), count == 0);
        self.grown.notify_all();
    }

    /// Copies what has come from `position` on.
    pub(crate) fn copy(&self, position: usize, into: &mut [u8]) -> usize {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        (&state.bytes[position..]).read(into).unwrap_or(0)
    }
}
