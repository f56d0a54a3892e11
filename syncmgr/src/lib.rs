//! Manager firmware: monitors, wait sets, volatiles, atomics and thread placement. Internal to Rookery.
//!
//! A manager handles one message at a time, so every race between requests (a timeout against a `notify`,
//! two compare-and-sets) is settled by their order of arrival. It keeps records only while they are in use,
//! and refuses a request for which it has no room.
#![no_std]

extern crate alloc;

mod blocking;
mod combining;
mod interrupts;
mod loans;
mod monitors;
mod observe;
mod placement;
mod queue;
mod records;
mod rights;
mod room;
mod starts;
mod table;
mod timers;
mod tracing;
mod variables;
mod waiting;
mod watching;
mod words;

use combining::Batch;
use interrupts::Interrupts;
use placement::Placement;
use records::{Id, Records};
use rights::Rights;
use rookery_abi::config::Config;
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, ToManager, ToWorker};
use rookery_abi::object::Ref;
use rookery_abi::program::Header;
use rookery_kernel::{Board, MESSAGE_WORDS, log};
use room::Room;
use table::Table;
use timers::{Timer, Timers};
use waiting::{Blocked, Monitor, Word};
use watching::{Watched, Watcher};

/// What a request costs, for a board that cannot count.
const REQUEST_INSTRUCTIONS: u32 = 150;
const REQUESTS_BETWEEN_ALARMS: u32 = 8;

/// Serves requests for ever.
pub fn run<B: Board>(board: B) -> ! {
    let mut manager = Manager::new(board);
    log!(manager.board, Debug, "manager ready, for {} workers", manager.config.workers());
    let mut batch = Batch::default();
    loop {
        manager.board.wait(manager.timers.earliest(&manager.records).map(|(deadline, _)| deadline));
        manager.begin_request();
        for _ in 0..REQUESTS_BETWEEN_ALARMS {
            let mut message = combining::Message::default();
            if manager.board.receive(&mut message).is_none() {
                break;
            }
            manager.board.estimate(REQUEST_INSTRUCTIONS);
            match combining::sort(&message, |request| request) {
                Some(request) => manager.combine(&mut batch, request),
                None => manager.handle(&message),
            }
        }
        manager.end_request();
        manager.ring_alarms();
    }
}

/// What a timer is for. Records are aligned, so the lowest bit of its word can tell which.
enum Alarm {
    /// A wait, sleep or park times out.
    Thread(Id<Blocked>),
    /// A watcher runs out of patience.
    Watcher(Id<Watcher>),
}

struct Manager<B> {
    board: B,
    config: Config,
    /// The scratchpad offsets of the cells that variables are moved through, and of a word that stays zero.
    staging: u32,
    zero: u32,
    interrupts: Interrupts,
    records: Records,
    monitors: Table<Monitor>,
    /// By thread.
    blocked: Table<Blocked>,
    watched: Table<Watched>,
    words: Table<Word>,
    rights: Rights,
    timers: Timers,
    placement: Placement,
    notes: observe::Notes,
    /// For [`Fault::SwallowedNotify`]: the monitor whose next `notify` is lost.
    swallows_notify: Option<Ref>,
}

impl<B: Board> Manager<B> {
    fn new(mut board: B) -> Self {
        let config = board.config();
        // SAFETY: the board leaves its free memory to this firmware.
        let mut room = unsafe { Room::new(board.scratchpad(), board.free_memory()) };
        board.give_to_allocator(
            room.take(Placement::bytes(config.workers()) + Rights::bytes(config.workers())),
        );
        let header: &Header = bytemuck::from_bytes(&board.program()[..size_of::<Header>()]);
        Manager {
            config,
            staging: room.take(8 * (variables::OWN_PLACE as u32 + 1)).start,
            zero: room.zero_word(),
            interrupts: Interrupts::new(header.thread_interrupted),
            monitors: room.table(4),
            blocked: room.table(4),
            watched: room.table(32),
            words: room.table(32),
            rights: Rights::new(config.workers()),
            records: room.into_records(),
            timers: Timers::default(),
            placement: Placement::new(config.workers()),
            notes: observe::Notes::default(),
            swallows_notify: None,
            board,
        }
    }

    #[inline(always)]
    fn handle(&mut self, message: &[u32; MESSAGE_WORDS]) {
        match ToManager::decode(message).expect("a well-formed request") {
            ToManager::Dump {} => self.dump(),
            ToManager::Signal { is_dumped } => self.take_signal(is_dumped),
            ToManager::Enter { object, thread, holds_many, ticket } => {
                self.enter(object, thread, holds_many, ticket)
            }
            ToManager::EnterAgain { object, thread, ticket } => self.enter_again(object, thread, ticket),
            ToManager::Exit { object } => self.exit(object),
            ToManager::Wait { object, thread, timeout, ticket } => self.wait(object, thread, timeout, ticket),
            ToManager::Notify { object, all } => self.notify(object, all),
            ToManager::Sleep { thread, timeout, ticket } => self.sleep(thread, timeout, ticket),
            ToManager::Park { thread, permit, timeout, ticket } => self.park(thread, permit, timeout, ticket),
            ToManager::Unpark { thread, permit, ticket } => self.unpark(thread, permit, ticket),
            ToManager::ExpectInterrupts { thread, ticket } => {
                self.interrupts.expect(thread);
                self.reply(ticket, 0)
            }
            ToManager::Interrupt { thread } => self.interrupt(thread),
            ToManager::State { thread, ticket } => {
                let state = self.state_of(thread);
                self.reply(ticket, state)
            }
            ToManager::Access { .. } | ToManager::AwaitWord { .. } | ToManager::Watch { .. } => {
                unreachable!("these are combined")
            }
            ToManager::Share { cell, ticket } => self.share(cell, ticket),
            ToManager::WakeWord { cell, count } => self.wake_word(cell, count),
            ToManager::Ping { ticket } => self.reply(ticket, 0),
            ToManager::Spawn { thread, daemon, afresh, ticket } => self.spawn(thread, daemon, afresh, ticket),
            ToManager::SpawnPromised { thread, daemon } => self.spawn_promised(thread, daemon),
            ToManager::Refused { core, daemon, eager } => {
                self.update_placement(|placement| placement.refused(core, daemon, eager))
            }
            ToManager::Roomy { core } => self.update_placement(|placement| placement.roomy(core)),
            ToManager::Ended { core, daemon, has_spare } => {
                self.placement.note_spare(core, has_spare);
                self.update_placement(|placement| placement.ended(core, daemon))
            }
            ToManager::AwaitLast { ticket } => {
                self.update_placement(|placement| placement.await_last(ticket))
            }
            ToManager::Moved { from, to } => self.update_placement(|placement| placement.moved(from, to)),
            ToManager::Idle { core } => self.update_placement(|placement| placement.idle(core)),
            ToManager::Busy { core } => self.placement.busy(core),
            ToManager::Crowded { core, runnable } => {
                self.update_placement(|placement| placement.crowded(core, runnable));
            }
        }
    }

    fn update_placement(&mut self, change: impl FnOnce(&mut Placement)) {
        change(&mut self.placement);
        if let Some(ticket) = self.placement.take_finished() {
            self.reply(ticket, 0);
        }
        while let Some((from, to)) = self.placement.take_donation() {
            self.send(from, ToWorker::Donate { to });
        }
    }

    /// The caller has seen that there is room.
    fn set_alarm(&mut self, cycles: u64, alarm: Alarm) -> Id<Timer> {
        let word = match alarm {
            Alarm::Thread(blocked) => blocked.bits(),
            Alarm::Watcher(watcher) => watcher.bits() | 1,
        };
        self.timers.set(&mut self.records, self.board.cycles().saturating_add(cycles), word)
    }

    #[inline]
    fn ring_alarms(&mut self) {
        if self.timers.earliest(&self.records).is_none() {
            return;
        }
        let now = self.board.cycles();
        while let Some((_, word)) =
            self.timers.earliest(&self.records).filter(|&(deadline, _)| deadline <= now)
        {
            self.board.estimate(REQUEST_INSTRUCTIONS);
            match word & 1 {
                0 => self.end_blocking(Id::from_bits(word).expect("a record"), false),
                _ => _ = self.stop_watching(Id::from_bits(word & !1).expect("a record"), None),
            }
        }
    }

    #[inline]
    fn reply(&mut self, ticket: Ticket, value: u64) {
        self.send(ticket.core(), ToWorker::Reply { ticket, value });
    }

    /// It need set nothing aside: a worker empties its mailbox even while its own sends are refused.
    #[inline(always)]
    fn send(&mut self, to: u32, message: ToWorker) {
        if !self.board.try_send(to, message.encode().as_slice()) {
            while !self.board.try_again() {}
        }
    }

    #[inline(always)]
    fn has_fault(&self, fault: Fault) -> bool {
        cfg!(feature = "faults") && self.config.fault == fault as u32
    }
}
