//! A board with no time: transfers land and messages arrive only when they are chosen to.

use super::machine::Choice;
use crate::base::Memory;
use crate::tile::testing::program;
use core::ops::Range;
use corosensei::Yielder;
use rookery_abi::config::Config;
use rookery_abi::counters::COUNTER_BYTES;
use rookery_abi::tokens;
use rookery_kernel::{Board, Input, Letter, MESSAGE_WORDS, Paper, Stream, Transfer};
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::vec::Vec;

/// Long enough for every fetch to find its home crowded.
const CYCLES_BETWEEN_LOOKS: u64 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// For its turn to start an operation.
    Turn,
    /// For nothing, but others may go first.
    Moment,
    Gets,
    Puts,
    Mail,
}

std::thread_local!(static RUNNING: Cell<*const Yielder<(), Wait>> = const { Cell::new(core::ptr::null()) });

pub fn enter(yielder: &Yielder<(), Wait>, firmware: impl FnOnce()) {
    RUNNING.set(yielder);
    firmware()
}

pub fn pause(wait: Wait) {
    let own = RUNNING.get();
    // SAFETY: only firmware calls this, and the yielder lies on its coroutine's stack.
    unsafe { &*own }.suspend(wait);
    RUNNING.set(own);
}

/// What a core's future depends on. Firmware is deterministic, so all that it has seen stands for its state.
#[derive(Default, Hash)]
struct Core {
    history: u64,
    /// What has landed here since it last ran.
    landed: BTreeMap<u32, Vec<u8>>,
    mailbox: VecDeque<Vec<u32>>,
    /// It polls while another core is busy. One vain try shows what any number would.
    has_polled: bool,
}

/// Both lists are kept sorted by their first two fields.
pub struct Fabric {
    memories: Vec<Memory>,
    cores: Vec<Core>,
    /// The core that asked, whether it is a get, and the peer, remote, local and bytes.
    transfers: Vec<(usize, bool, [u32; 4])>,
    /// From, to, and the words.
    messages: Vec<(usize, usize, Vec<u32>)>,
}

impl Hash for Fabric {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.cores, &self.transfers, &self.messages).hash(hasher);
    }
}

impl Fabric {
    pub fn new(memories: &[Memory]) -> Fabric {
        memories.iter().for_each(|memory| memory.clear(0, COUNTER_BYTES));
        let cores = memories.iter().map(|_| Core::default()).collect();
        Fabric { memories: memories.into(), cores, transfers: Vec::new(), messages: Vec::new() }
    }

    fn polls_in_vain(&self, place: usize) -> bool {
        let (_, is_get, [peer, remote, ..]) = self.transfers[place];
        let is_poll = is_get && [tokens::BUSY, tokens::LOAN_USES].contains(&remote);
        is_poll && self.memories[peer as usize].word(tokens::BUSY) != 0
    }

    /// Any transfer may land, but messages between two cores keep their order.
    pub fn arrivals(&self) -> Vec<Choice> {
        let may_land =
            |&place: &usize| !(self.polls_in_vain(place) && self.cores[self.transfers[place].0].has_polled);
        let route = |place: usize| (self.messages[place].0, self.messages[place].1);
        let oldest = (0..self.messages.len()).filter(|&place| place == 0 || route(place - 1) != route(place));
        (0..self.transfers.len())
            .filter(may_land)
            .map(Choice::Land)
            .chain(oldest.map(Choice::Deliver))
            .collect()
    }

    /// Returns the core that may have waited for it, as does `deliver`.
    pub fn land(&mut self, place: usize) -> usize {
        let is_vain = self.polls_in_vain(place);
        let (core, is_get, [peer, remote, local, bytes]) = self.transfers.remove(place);
        self.cores[core].has_polled |= is_vain;
        let ends = [(peer as usize, remote), (core, local)];
        let [(source, from), (target, to)] = if is_get { ends } else { [ends[1], ends[0]] };
        let data = self.memories[source].bytes(from, bytes).to_vec();
        self.memories[target].copy_in(to, &data);
        self.cores[target].landed.insert(to, data);
        core
    }

    pub fn deliver(&mut self, place: usize) -> usize {
        let (_, to, words) = self.messages.remove(place);
        self.cores[to].mailbox.push_back(words);
        to
    }

    pub fn has_ended(&self, core: usize, wait: Wait) -> bool {
        let none_left =
            |gets| !self.transfers.iter().any(|transfer| (transfer.0, transfer.1) == (core, gets));
        match wait {
            Wait::Turn | Wait::Moment => false,
            Wait::Gets => none_left(true),
            Wait::Puts => none_left(false),
            Wait::Mail => !self.cores[core].mailbox.is_empty(),
        }
    }

    pub fn wake(&mut self, core: usize) {
        let landed = core::mem::take(&mut self.cores[core].landed);
        self.note(core, landed);
    }

    fn note(&mut self, core: usize, seen: impl Hash) {
        let mut hasher = DefaultHasher::new();
        (self.cores[core].history, seen).hash(&mut hasher);
        self.cores[core].history = hasher.finish();
    }
}

pub struct ModelBoard {
    core: usize,
    config: Config,
    fabric: Rc<RefCell<Fabric>>,
    clock: u64,
}

impl ModelBoard {
    pub fn new(core: usize, config: Config, fabric: &Rc<RefCell<Fabric>>) -> ModelBoard {
        ModelBoard { core, config, fabric: fabric.clone(), clock: 0 }
    }

    fn start(&mut self, is_get: bool, Transfer { core, remote, local, bytes }: Transfer) {
        let transfers = &mut self.fabric.borrow_mut().transfers;
        transfers.push((self.core, is_get, [core, remote, local, bytes]));
        transfers.sort_unstable();
    }

    fn wait_for(&self, wait: Wait) {
        if !self.fabric.borrow().has_ended(self.core, wait) {
            pause(wait);
        }
    }
}

// SAFETY: the scratchpad is leaked, aligned and of the configured size.
unsafe impl Board for ModelBoard {
    fn core(&self) -> u32 {
        self.core as u32
    }
    fn config(&self) -> Config {
        self.config
    }
    fn program(&self) -> &'static [u8] {
        program()
    }
    fn arguments(&self) -> &'static [u8] {
        &[]
    }
    fn scratchpad(&self) -> *mut u8 {
        self.fabric.borrow().memories[self.core].pointer(0)
    }
    fn free_memory(&self) -> Range<u32> {
        COUNTER_BYTES..self.config.scratchpad_bytes
    }
    fn give_to_allocator(&mut self, _: Range<u32>) {}
    fn try_send(&mut self, to: u32, words: &[u32]) -> bool {
        let messages = &mut self.fabric.borrow_mut().messages;
        messages.push((self.core, to as usize, words.into()));
        messages.sort_by_key(|&(from, to, _)| (from, to));
        true
    }
    fn try_again(&mut self) -> bool {
        unreachable!("no send is refused")
    }
    fn receive(&mut self, words: &mut [u32; MESSAGE_WORDS]) -> Option<usize> {
        let fabric = &mut self.fabric.borrow_mut();
        let message = fabric.cores[self.core].mailbox.pop_front();
        fabric.note(self.core, &message);
        message
            .inspect(|message| words[..message.len()].copy_from_slice(message))
            .map(|message| message.len())
    }
    fn poll(&mut self) -> bool {
        let fabric = &mut self.fabric.borrow_mut();
        let has_mail = !fabric.cores[self.core].mailbox.is_empty();
        fabric.note(self.core, has_mail);
        has_mail
    }
    fn wait(&mut self, _: Option<u64>) {
        self.wait_for(Wait::Mail);
    }
    fn get(&mut self, transfer: Transfer) {
        self.start(true, transfer);
    }
    fn put(&mut self, transfer: Transfer) {
        self.start(false, transfer);
    }
    fn await_gets(&mut self) {
        self.wait_for(Wait::Gets);
    }
    fn await_puts(&mut self) {
        self.wait_for(Wait::Puts);
    }
    fn cycles(&mut self) -> u64 {
        self.clock += CYCLES_BETWEEN_LOOKS;
        self.clock
    }
    fn write(&mut self, _: Stream, _: &[u8]) {}
    fn read(&mut self, _: &mut [u8]) -> Input {
        Input::End
    }
    fn letter<'a>(&mut self, _: &'a mut Paper, _: usize) -> Letter<'a> {
        unreachable!("nothing asks the host")
    }
    fn ask_host<'a>(&mut self, _: Letter<'a>, _: usize, _: usize) -> &'a [u8] {
        unreachable!("nothing asks the host")
    }
    fn exit(&mut self, status: u8) -> ! {
        panic!("exit with {status}")
    }
}
