//! Sending messages and taking replies. What other cores ask of this one is for `run` to handle.

use crate::base::Memory;
use crate::frames::{Alarms, Queue, Suspension, Thread};
use crate::tile::Tile;
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, ToManager, ToWorker, scheduler};
use rookery_kernel::{Board, Mailbox};

/// What sending or taking a message costs, for a board that cannot count.
const MESSAGE_INSTRUCTIONS: u32 = 60;

/// The seam by which a refused send calls up. It must empty its own mailbox meanwhile, or two cores could
/// deadlock, and only so much can be set aside: whatever comes in floods is absorbed at once.
pub trait Drain {
    /// Returns whether it has dealt with the message. It may not send.
    fn absorb(&mut self, message: &ToWorker) -> bool;
}

/// For senders that never run during a global collection, and so meet no flood but replies.
impl Drain for () {
    fn absorb(&mut self, _: &ToWorker) -> bool {
        false
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taken {
    Nothing,
    /// It has been passed on.
    Reply,
    /// It waits in [`Post::request`].
    Request,
}

#[derive(Default)]
pub struct Post {
    mailbox: Mailbox,
    /// The reply that this core waits for in place.
    answer: Option<u64>,
    /// Threads whose replies have come.
    woken: Queue,
    /// The run is being stopped, so managers no longer answer.
    is_stopping: bool,
    alarms: Alarms,
}

impl Post {
    #[inline(always)]
    pub fn send(&mut self, tile: &mut Tile<impl Board>, to: u32, words: &[u32], drain: &mut impl Drain) {
        tile.board.estimate(MESSAGE_INSTRUCTIONS);
        if !tile.board.try_send(to, words) {
            self.retry(tile, drain);
        }
    }

    /// It does not take the words, which can so go straight from registers to the board.
    #[cold]
    fn retry(&mut self, tile: &mut Tile<impl Board>, drain: &mut dyn Drain) {
        loop {
            while !tile.has_fault(Fault::SendWithoutDraining)
                && self.mailbox.take_past_backlog(&mut tile.board)
            {
                if self.sort(tile) == Taken::Request && !drain.absorb(&self.request()) {
                    self.set_aside();
                }
            }
            if tile.board.try_again() {
                return;
            }
        }
    }

    #[inline(always)]
    pub fn tell(&mut self, tile: &mut Tile<impl Board>, manager: u32, message: ToManager) {
        self.send(tile, manager, message.encode().as_slice(), &mut ());
    }

    #[inline(always)]
    pub fn tell_scheduler(&mut self, tile: &mut Tile<impl Board>, message: ToManager) {
        self.tell(tile, scheduler(&tile.config), message);
    }

    /// Waits in place for a manager, which needs no other core to answer. Requests wait until it has.
    #[inline(always)]
    pub fn ask(&mut self, tile: &mut Tile<impl Board>, manager: u32, request: ToManager) -> u64 {
        self.tell(tile, manager, request);
        self.await_answer(tile)
    }

    #[inline(always)]
    fn await_answer(&mut self, tile: &mut Tile<impl Board>) -> u64 {
        tile.charge_for_synchronizing();
        if self.answer.is_none() && !self.is_stopping {
            tile.board.wait(None);
            if self.mailbox.take_past_backlog(&mut tile.board) {
                if let Some(ToWorker::Reply { ticket, value }) =
                    ToWorker::decode(self.mailbox.padded_message())
                    && ticket == own_ticket(tile)
                {
                    tile.board.estimate(MESSAGE_INSTRUCTIONS);
                    return value;
                }
                return self.await_among_others(tile, true);
            }
        }
        self.await_among_others(tile, false)
    }

    #[cold]
    fn await_among_others(&mut self, tile: &mut Tile<impl Board>, has_taken: bool) -> u64 {
        if has_taken && self.sort(tile) == Taken::Request {
            self.set_aside();
        }
        loop {
            // The dump comes before any more Java code, so this value is never seen.
            if let Some(value) = self.answer.take().or(self.is_stopping.then_some(0)) {
                return value;
            }
            tile.board.wait(None);
            if self.mailbox.take_past_backlog(&mut tile.board) && self.sort(tile) == Taken::Request {
                self.set_aside();
            }
        }
    }

    /// Takes the oldest message.
    #[inline(always)]
    pub fn take(&mut self, tile: &mut Tile<impl Board>) -> Taken {
        if self.mailbox.take(&mut tile.board) { self.sort(tile) } else { Taken::Nothing }
    }

    /// Nearly all messages are replies, which need not pay for decoding the others.
    #[inline(always)]
    fn sort(&mut self, tile: &mut Tile<impl Board>) -> Taken {
        tile.board.estimate(MESSAGE_INSTRUCTIONS);
        let Some(ToWorker::Reply { ticket, value }) = ToWorker::decode(self.mailbox.padded_message()) else {
            return self.sort_unasked(tile.memory);
        };
        match ticket.thread_record() {
            Some(record) => {
                let thread: &Thread = tile.memory.record(record);
                thread.reply.set(value);
                self.woken.push(tile.memory, thread);
            }
            None => self.answer = Some(value),
        }
        Taken::Reply
    }

    /// Resumptions come in floods, so like replies they are never set aside.
    fn sort_unasked(&mut self, memory: Memory) -> Taken {
        let Some(ToWorker::Resume { record }) = ToWorker::decode(self.mailbox.padded_message()) else {
            return Taken::Request;
        };
        self.resume(memory, record);
        Taken::Reply
    }

    /// Ends the present or next suspension of an anchored thread.
    #[inline(never)]
    pub fn resume(&mut self, memory: Memory, record: u32) {
        let thread: &Thread = memory.record(record);
        match thread.suspension.get() {
            Suspension::Alarmed => self.alarms.cancel(memory, thread),
            Suspension::Suspended => {}
            _ => return thread.suspension.set(Suspension::Resumed),
        }
        self.end_suspension(memory, thread, true);
    }

    /// Wakes the suspended threads whose time is up.
    #[cold]
    pub fn ring_alarms(&mut self, tile: &mut Tile<impl Board>) {
        let now = tile.board.cycles();
        while let Some(thread) = self.alarms.take_due(tile.memory, now) {
            self.end_suspension(tile.memory, thread, false);
        }
    }

    fn end_suspension(&mut self, memory: Memory, thread: &Thread, is_resumed: bool) {
        thread.suspension.set(Suspension::Anchored);
        thread.reply.set(is_resumed.into());
        self.woken.push(memory, thread);
    }

    #[inline(always)]
    pub fn alarms(&mut self) -> &mut Alarms {
        &mut self.alarms
    }

    #[cold]
    fn set_aside(&mut self) {
        self.is_stopping |= self.request() == ToWorker::Dump {};
        self.mailbox.set_aside();
    }

    /// The request last taken, until the next take or send.
    #[inline(always)]
    pub fn request(&self) -> ToWorker {
        ToWorker::decode(self.mailbox.message()).expect("a well-formed message")
    }

    #[inline(always)]
    pub fn has_backlog(&self) -> bool {
        self.mailbox.has_backlog()
    }

    #[inline(always)]
    pub fn take_answer(&mut self) -> Option<u64> {
        self.answer.take()
    }

    #[inline(always)]
    pub fn woken(&mut self) -> &mut Queue {
        &mut self.woken
    }
}

/// The ticket of a request for which the core waits in place.
#[inline(always)]
pub fn own_ticket<B>(tile: &Tile<B>) -> Ticket {
    Ticket::for_core(tile.core)
}

#[test]
fn a_request_that_arrives_before_the_answer_is_kept_for_later() {
    let (mut tile, mut post) = (Tile::for_test(), Post::default());
    let (ticket, request) = (own_ticket(&tile), ToWorker::Donate { to: 1 });
    tile.board.deliver(request);
    tile.board.deliver(ToWorker::Reply { ticket, value: 7 });
    assert_eq!(post.ask(&mut tile, 2, ToManager::Ping { ticket }), 7);
    assert!(post.take(&mut tile) == Taken::Request && post.request() == request);
    assert!(post.take(&mut tile) == Taken::Nothing);
}
