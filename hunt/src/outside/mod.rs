//! The board of a steered worker: one core that talks only to itself, a console that is kept, and files that are
//! put back after each run.

mod files;
mod shadow;

use crate::quarry::{Input, Quarry};
use files::Files;
use rookery_abi::board::console::Channel;
use rookery_abi::board::registers::{BUFFER_BYTES, Command, END_OF_INPUT, Parameters};
use rookery_abi::board::window::{ANSWERED, Window};
use rookery_abi::config::{Config, Mechanisms};
use rookery_abi::counters::COUNTER_BYTES;
use rookery_abi::files::MAX_MESSAGE_BYTES;
use rookery_abi::message::{ToManager, ToWorker, waking};
use rookery_abi::object::Ref;
use rookery_boards::{Run, image_bytes, lay_out};
use rookery_kernel::{Bus, Driver};
use std::cell::{RefCell, UnsafeCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

/// What is kept of each of a run's output streams.
const MOST_CONSOLE_BYTES: usize = 1 << 20;

pub type Board = Driver<Solo>;

/// The payload with which the worker unwinds if it stops the machine by itself.
pub struct Exited;

pub struct Outside {
    pub state: State,
    pub files: Files,
    pub input: Arc<Input>,
    /// Monitors whose objects have escaped while they were held, each with its owner.
    pub escaped_locks: Vec<(Ref, Ref)>,
    pub records: Vec<Vec<u8>>,
    mailbox: VecDeque<Vec<u32>>,
}

/// What a snapshot must keep.
#[derive(Clone, Default)]
pub struct State {
    pub output: Vec<u8>,
    pub error: Vec<u8>,
    pub input_taken: usize,
}

pub struct Solo {
    outside: Rc<RefCell<Outside>>,
    image: Vec<u64>,
    scratchpad: Box<UnsafeCell<[u64]>>,
    scratchpad_bytes: u32,
    parameters: Parameters,
}

pub fn open(quarry: &Quarry) -> (Board, Rc<RefCell<Outside>>) {
    let Config { scratchpad_bytes, heap_bytes, clock_mhz, seed, stack_bytes, .. } = quarry.run.config;
    let heap_bytes = heap_bytes.saturating_mul(quarry.run.config.workers());
    let (cores, managers, mechanisms) = (2, 1, Mechanisms::PAPER);
    let config = Config {
        cores,
        managers,
        scratchpad_bytes,
        heap_bytes,
        clock_mhz,
        seed,
        mechanisms,
        stack_bytes,
        ..Config::default()
    };
    let segments = Run { config, log_level: None, ..*quarry.run }.data_segments();
    let mut image = vec![0u64; image_bytes(&segments).div_ceil(8)];
    lay_out(&segments, bytemuck::cast_slice_mut(&mut image));
    let outside = Rc::new(RefCell::new(Outside {
        state: State::default(),
        files: Files::new(quarry.run.files.clone(), seed),
        input: quarry.input.clone(),
        escaped_locks: Vec::new(),
        records: Vec::new(),
        mailbox: VecDeque::new(),
    }));
    let words = Box::into_raw(vec![0u64; scratchpad_bytes as usize / 8].into_boxed_slice());
    // SAFETY: a cell is laid out as its contents are, and parameters are plain words.
    let (scratchpad, parameters) =
        unsafe { (Box::from_raw(words as *mut UnsafeCell<[u64]>), std::mem::zeroed()) };
    (
        Driver::boot(Solo { outside: outside.clone(), image, scratchpad, scratchpad_bytes, parameters }),
        outside,
    )
}

impl Outside {
    fn send(&mut self, to: u32, words: Vec<u32>) {
        let (ticket, value) = match ToManager::decode(&words) {
            _ if to == 0 => return self.mailbox.push_back(words),
            Some(ToManager::Ping { ticket }) => (ticket, 0),
            Some(ToManager::Enter { object, thread, ticket, .. }) => {
                let is_again = self.escaped_locks.contains(&(object, thread));
                self.escaped_locks.push((object, thread));
                (ticket, if is_again { waking::REENTERED } else { waking::PLAIN })
            }
            _ => return,
        };
        self.mailbox.push_back(ToWorker::Reply { ticket, value }.encode().as_slice().into());
    }
}

impl Solo {
    fn answer(&mut self, window: Window) {
        // SAFETY: `Window::parse` has seen that these bytes are in the scratchpad, and the worker has lent them.
        let (length, letter) = unsafe {
            let start = self.scratchpad().add(window.offset as usize);
            std::slice::from_raw_parts_mut(start, 4 + window.bytes() as usize).split_at_mut(4)
        };
        let request = &letter[..window.request_bytes as usize];
        let reply = self.outside.borrow_mut().files.answer(request, window.room as usize);
        letter[..reply.len()].copy_from_slice(&reply);
        length.copy_from_slice(&(reply.len() as u32).to_le_bytes());
        // SAFETY: it is an aligned word among the counters.
        unsafe { self.scratchpad().add(ANSWERED as usize).cast::<u32>().write(window.ticket) }
    }
}

// SAFETY: both memories are 8-aligned and live as long as the bus, and the window lies below `kernel_bytes`.
unsafe impl Bus for Solo {
    fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    fn command(&mut self, command: Command) -> u32 {
        let (parameters, mut outside) = (&self.parameters, self.outside.borrow_mut());
        let length = parameters.length.get() as usize;
        match command {
            Command::Send => {
                outside.send(
                    parameters.peer.get(),
                    parameters.buffer[..length].iter().map(|it| it.get()).collect(),
                );
                1
            }
            Command::Receive | Command::Wait => {
                let words = outside.mailbox.pop_front().unwrap_or_default();
                assert!(
                    command == Command::Receive || !words.is_empty(),
                    "a steered worker waits for a manager"
                );
                parameters.inbox.iter().zip(&words).for_each(|(register, &word)| register.set(word));
                words.len() as u32
            }
            Command::Read => {
                let mut bytes = [0; BUFFER_BYTES];
                let count = outside.input.copy(outside.state.input_taken, &mut bytes[..length]);
                outside.state.input_taken += count;
                parameters.fill_buffer(&bytes[..count]);
                if count == 0 { END_OF_INPUT } else { count as u32 }
            }
            Command::Exit => std::panic::resume_unwind(Box::new(Exited)),
            Command::Get | Command::Put => panic!("a steered worker has no other core to reach"),
            _ => 0,
        }
    }

    #[inline(always)]
    fn image(&self) -> *const u8 {
        self.image.as_ptr().cast()
    }

    #[inline(always)]
    fn scratchpad(&self) -> *mut u8 {
        self.scratchpad.get().cast()
    }

    fn kernel_bytes(&self) -> u32 {
        (COUNTER_BYTES + 4 + MAX_MESSAGE_BYTES as u32).next_multiple_of(8)
    }

    fn window(&mut self, _on_stack: *mut u32) -> *mut u32 {
        self.scratchpad().wrapping_add(COUNTER_BYTES as usize).cast()
    }

    fn write(&mut self, channel: Channel, bytes: &[u8], _last: bool) {
        let keep = |stream: &mut Vec<u8>| {
            if stream.len() > 2 * MOST_CONSOLE_BYTES {
                stream.drain(..stream.len() - MOST_CONSOLE_BYTES);
            }
            stream.extend(bytes)
        };
        match channel {
            Channel::Output => keep(&mut self.outside.borrow_mut().state.output),
            Channel::Error => keep(&mut self.outside.borrow_mut().state.error),
            Channel::Records => self.outside.borrow_mut().records.push(bytes.into()),
            Channel::Requests => {
                self.answer(Window::parse(bytes, self.scratchpad_bytes).expect("a whole window"))
            }
            _ => {}
        }
    }
}
