//! Manager firmware: monitors, wait sets, volatiles, atomics and thread placement. Internal to Rookery.
//!
//! A manager handles one message at a time, so every race between requests (a timeout against a `notify`,
//! two compare-and-sets) is settled by their order of arrival. It keeps records only while they are in use.
#![no_std]

extern crate alloc;

mod blocking;
mod monitors;
mod observe;
mod placement;
mod table;
mod timers;
mod tracing;
mod variables;

use blocking::Blocked;
use monitors::Monitor;
use placement::Placement;
use rookery_abi::config::Config;
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, ToManager, ToWorker};
use rookery_abi::program::Header;
use rookery_kernel::{Board, Post, log};
use table::Table;
use timers::{Alarm, Timers};
use variables::Watchers;

/// What a request costs, for a board that cannot count.
const REQUEST_INSTRUCTIONS: u32 = 150;

/// Serves requests for ever.
pub fn run<B: Board>(board: B) -> ! {
    let mut manager = Manager::new(board);
    log!(manager.board, Debug, "manager ready, for {} workers", manager.config.workers());
    loop {
        if !manager.post.has_backlog() {
            manager.board.wait(manager.timers.earliest());
        }
        if manager.post.take(&mut manager.board) {
            let start = manager.config.spans.then(|| manager.board.cycles());
            manager.board.estimate(REQUEST_INSTRUCTIONS);
            manager.handle(ToManager::decode(manager.post.message()).expect("a well-formed request"));
            if let Some(start) = start {
                manager.note_served(start);
            }
        }
        manager.ring_alarms();
    }
}

struct Manager<B> {
    board: B,
    config: Config,
    post: Post,
    /// The scratchpad offset of eight bytes that variables are moved through.
    staging: u32,
    /// The offset of `Thread.interrupted`.
    interrupt_flag: u32,
    monitors: Table<Monitor>,
    /// By thread.
    blocked: Table<Blocked>,
    /// By cell.
    watchers: Table<Watchers>,
    timers: Timers,
    placement: Placement,
    /// When it was last busy without a break, for the timeline.
    burst: core::ops::Range<u64>,
}

impl<B: Board> Manager<B> {
    fn new(mut board: B) -> Self {
        let config = board.config();
        let free = board.free_memory();
        board.give_to_allocator(free.start + 8..free.end);
        let header: &Header = bytemuck::from_bytes(&board.program()[..size_of::<Header>()]);
        Manager {
            config,
            post: Post::default(),
            staging: free.start,
            interrupt_flag: header.thread_interrupted,
            monitors: Table::default(),
            blocked: Table::default(),
            watchers: Table::default(),
            timers: Timers::default(),
            placement: Placement::new(config.workers()),
            burst: 0..0,
            board,
        }
    }

    #[inline(always)]
    fn handle(&mut self, request: ToManager) {
        match request {
            ToManager::Dump {} => self.dump(),
            ToManager::Signal { is_dumped } => self.take_signal(is_dumped),
            ToManager::Enter { object, thread, ticket } => self.enter(object, thread, ticket, false),
            ToManager::Exit { object } => self.exit(object),
            ToManager::Wait { object, thread, timeout, ticket } => self.wait(object, thread, timeout, ticket),
            ToManager::Notify { object, all } => self.notify(object, all),
            ToManager::Sleep { thread, timeout, ticket } => self.sleep(thread, timeout, ticket),
            ToManager::Park { thread, permit, timeout, ticket } => self.park(thread, permit, timeout, ticket),
            ToManager::Unpark { thread, permit, ticket } => self.unpark(thread, permit, ticket),
            ToManager::Interrupt { thread } => self.interrupt(thread),
            ToManager::State { thread, ticket } => self.reply(ticket, self.state_of(thread)),
            ToManager::Access { variable, operation, value, expected, ticket } => {
                self.access(variable, operation, value, expected, ticket);
            }
            ToManager::Watch { variable, seen, patience, ticket } => {
                self.watch(variable, seen, patience, ticket)
            }
            ToManager::Ping { ticket } => self.reply(ticket, 0),
            ToManager::Spawn { thread, daemon, ticket } => {
                let worker = self.placement.place(daemon);
                self.send(worker, ToWorker::Run { thread, daemon, ticket });
            }
            ToManager::Ended { core, daemon } => {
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

    #[inline]
    fn ring_alarms(&mut self) {
        if self.timers.earliest().is_some() {
            let now = self.board.cycles();
            while let Some(alarm) = self.timers.take_due(now) {
                match alarm {
                    Alarm::Thread(thread) => self.end_blocking(thread, false),
                    Alarm::Watcher(cell, ticket) => self.give_up_watching(cell, ticket),
                }
            }
        }
    }

    #[inline]
    fn reply(&mut self, ticket: Ticket, value: u64) {
        self.send(ticket.core(), ToWorker::Reply { ticket, value });
    }

    #[inline(always)]
    fn send(&mut self, to: u32, message: ToWorker) {
        let words = message.encode();
        if self.has_fault(Fault::SendWithoutDraining) {
            while !self.board.try_send(to, words.as_slice()) {}
        } else {
            self.post.send(&mut self.board, to, words.as_slice());
        }
    }

    #[inline(always)]
    fn has_fault(&self, fault: Fault) -> bool {
        cfg!(feature = "faults") && self.config.fault == fault as u32
    }
}
