//! One worker that runs every thread, and stops before whatever another thread could notice. The host that steers
//! it takes the managers' place: it keeps the monitors and the time, and says which thread goes next.

mod actions;
mod decode;
mod inspect;
mod snapshot;

pub use snapshot::Snapshot;

use crate::frames::{Raise, Ran, Role, Then, Thread};
use crate::interpreter::{Stop, run_in_full, run_to_access};
use crate::stacks::{raise, return_to_spilled};
use crate::threads::lifecycle;
use crate::worker::Worker;
use alloc::vec::Vec;
use decode::{Decoded, Form};
use rookery_abi::access::Operation;
use rookery_abi::message::Variable;
use rookery_abi::natives::Native;
use rookery_abi::object::Ref;
use rookery_abi::trace::Site;
use rookery_kernel::Board;

/// A thread of the worker's.
#[derive(Clone, Copy)]
pub struct Strand(u32);

/// An access to a variable that other threads can reach.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub variable: Variable,
    pub operation: Operation,
    /// Whether it stores a reference to an object that has been private so far.
    pub publishes: bool,
}

/// What the running thread is about to do.
#[derive(Clone, Copy, Debug)]
pub enum Intent {
    Access(Access),
    /// Enter a shared monitor that it does not hold.
    Lock(Ref),
    /// Leave one for good.
    Unlock(Ref),
    Native(Native),
    /// Go on, now that it has found the class with this block of statics initialised.
    UseClass(Ref),
    /// Go on, with more fuel.
    Pause,
    End,
}

pub struct Steered<B> {
    worker: Worker<B>,
    /// By opcode.
    forms: Vec<Form>,
    /// For each place among the statics, the last turn in which a use of the class there was reported.
    class_uses: Vec<u64>,
    turn: u64,
    /// Set by the first write to a private object.
    pub has_written: bool,
    /// The exception last thrown, and where that first was.
    pub thrown: (Ref, Site),
}

impl<B: Board> Steered<B> {
    /// The board has one worker, and need answer only `Enter` and `Ping`. The main thread is the first newcomer.
    pub fn boot(board: B) -> Self {
        let mut worker = Worker::new(board);
        crate::run::boot(&mut worker);
        let class_uses = alloc::vec![0; worker.tile().plan.statics.bytes as usize / 8 + 1];
        Steered {
            worker,
            forms: Form::all(),
            class_uses,
            turn: 1,
            has_written: false,
            thrown: Default::default(),
        }
    }

    /// A thread that has yet to run, and whether it keeps the program alive.
    pub fn newcomer(&mut self) -> Option<(Strand, bool)> {
        let Worker { objects, scheduler, .. } = &mut self.worker;
        if scheduler.ready(&mut objects.post) == 0 {
            return None;
        }
        let thread = scheduler.next(&mut objects.tile, &mut objects.post)?;
        thread.wakeup.take();
        Some((Strand(objects.tile.memory.offset_of_record(thread)), thread.role.get() == Role::User))
    }

    pub fn switch_to(&mut self, Strand(record): Strand) {
        let tile = self.worker.tile();
        let thread: &Thread = tile.memory.record(record);
        if !core::ptr::eq(thread, tile.thread) {
            self.turn += 1;
        }
        tile.thread = thread;
        tile.update_stack_limit();
        thread.has_run.set(true);
    }

    /// The branches and calls that the running thread may take before it pauses.
    pub fn fuel(&mut self) -> &mut i32 {
        &mut self.worker.tile().fuel
    }

    /// Runs the thread up to its next intent. That stays the same until something carries it out.
    pub fn run(&mut self) -> Intent {
        let mut passes_first = false;
        loop {
            let before = self.progress();
            if before.2 < 0
                || run_to_access(&mut self.worker, passes_first, self.has_written) == Stop::OutOfFuel
            {
                return Intent::Pause;
            }
            let has_missed = core::mem::take(&mut passes_first) && self.progress() == before;
            match if has_missed { Decoded::Other } else { self.decode() } {
                Decoded::Intent(intent) => return intent,
                Decoded::Private => passes_first = true,
                Decoded::Done => {}
                Decoded::Other => {
                    let ran = run_in_full(&mut self.worker);
                    if matches!(ran, Ok(Then::End)) && !return_to_spilled(self.worker.tile()) {
                        return Intent::End;
                    }
                    self.conclude(ran);
                }
            }
        }
    }

    /// Runs the instruction that the thread stands at, which must not block. False if it did not complete.
    pub fn execute(&mut self) -> bool {
        let ran = run_in_full(&mut self.worker);
        self.conclude(ran)
    }

    /// Carries out [`Intent::End`].
    pub fn end(&mut self) {
        lifecycle::end(&mut self.worker);
    }

    fn progress(&self) -> (u32, u32, i32) {
        let tile = &self.worker.objects.tile;
        (tile.thread.code.get(), tile.thread.frame.get(), tile.fuel)
    }

    fn conclude(&mut self, ran: Ran) -> bool {
        match ran {
            Ok(Then::Block) => panic!("a steered thread has blocked by itself"),
            Ok(Then::Jump) => *self.fuel() -= 1,
            Ok(_) => {}
            Err(cause) => {
                if let Raise::Throw(exception) = cause
                    && exception != self.thrown.0
                {
                    self.thrown = (exception, self.site());
                }
                raise(&mut self.worker, cause);
            }
        }
        !matches!(ran, Err(_) | Ok(Then::Retry))
    }

    /// The instruction that the thread stands at.
    fn instruction<I: Copy>(&self) -> &'static I {
        let tile = &self.worker.objects.tile;
        tile.program.at(tile.thread.code.get())
    }
}
