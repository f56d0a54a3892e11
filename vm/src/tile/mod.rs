//! One core: its board, its memories, and the thread that it is running. Every part is handed this.

mod segments;
#[cfg(test)]
pub mod testing;

pub use segments::{OLDER, REFERENCES, WORDS};

use crate::base::header::{ESCAPED, Shape};
use crate::base::{Block, Memory, Plan, Program, Random};
use crate::frames::{Frame, RECORD_BYTES, Raise, Thread};
use rookery_abi::config::Config;
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::natives::{Hook, Shortage};
use rookery_abi::object::{Ref, STATE};
use rookery_kernel::{Board, Transfer, log};

/// Roughly how many instructions the VM's own loops run between polls.
pub const WORK_BETWEEN_POLLS: u32 = 16_000;
/// What a unit of fuel stands for, on a board that cannot count.
const INSTRUCTIONS_PER_FUEL: u32 = 60;
/// The fuel that going to a manager burns.
const SYNCHRONIZING_FUEL: i32 = 8;

pub struct Tile<B> {
    pub board: B,
    pub core: u32,
    pub config: Config,
    pub memory: Memory,
    pub program: Program,
    pub plan: Plan,
    pub random: Random,

    /// The running thread, or a blank one between threads.
    pub thread: &'static Thread,
    /// No frame of the running thread may end past this.
    pub stack_limit: *mut u8,
    /// Taken branches and calls left in this time slice.
    pub fuel: i32,
    work_since_poll: u32,
}

impl<B> Tile<B> {
    /// Records where an engine has brought the running thread.
    #[inline(always)]
    pub fn move_to(&self, code: u32, frame: Frame) {
        self.thread.code.set(code);
        self.thread.frame.set(self.memory.offset_of(frame.0) - self.thread.stack.get().start);
    }
}

impl<B: Board> Tile<B> {
    pub fn new(mut board: B) -> Self {
        let (core, config) = (board.core(), board.config());
        let (memory, program) = (Memory::new(board.scratchpad()), Program::new(board.program()));
        let plan = Plan::new(board.free_memory(), &config, program.header().statics_bytes, RECORD_BYTES);
        memory.set(plan.era, 0u32);
        board.give_to_allocator(plan.allocator.start..plan.allocator.end());
        Tile {
            core,
            config,
            memory,
            program,
            plan,
            random: Random::new(config.seed, core),
            thread: memory.place(plan.blank_thread, Thread::default()),
            stack_limit: memory.pointer(0),
            fuel: 0,
            work_since_poll: 0,
            board,
        }
    }

    /// The offset of an object that lives here.
    #[inline(always)]
    pub fn local(&self, object: Ref) -> Option<u32> {
        let units = object.0.wrapping_sub(Ref::heap(self.core, 0).0);
        (units >> Ref::OFFSET_BITS == 0).then_some(units << 3)
    }

    /// The offset of an object that lives here and has not escaped. Only one thread can reach it.
    #[inline(always)]
    pub fn private(&self, object: Ref) -> Option<u32> {
        self.local(object).filter(|offset| self.memory.word(offset + STATE) & ESCAPED == 0)
    }

    /// Whether it is a class's block of statics, on any worker.
    #[inline(always)]
    pub fn is_statics(&self, object: Ref) -> bool {
        object.is_heap() && object.offset() < self.plan.heap.start
    }

    #[inline(always)]
    pub fn bytes_of(&self, shape: Shape) -> u32 {
        shape.bytes(self.program.class(shape.class))
    }

    /// Copies remote bytes here and waits for them.
    #[inline]
    pub fn fetch(&mut self, core: u32, remote: u32, local: u32, bytes: u32) {
        self.board.get(Transfer { core, remote, local, bytes });
        self.board.await_gets();
    }

    /// The current value of an aligned word on any worker, past the cache.
    pub fn peek(&mut self, core: u32, offset: u32) -> u32 {
        if core == self.core {
            return self.memory.word(offset);
        }
        self.fetch(core, offset, self.plan.staging, 4);
        self.memory.word(self.plan.staging)
    }

    /// The same for a word of any object.
    pub fn word_of(&mut self, object: Ref, offset: u32) -> u32 {
        if object.is_image() {
            self.program.word(object.address() + offset)
        } else {
            self.peek(object.home(), object.offset() + offset)
        }
    }

    pub fn zero(&mut self, mut block: Block) {
        while block.bytes != 0 {
            let part = block.take(block.bytes.min(32 << 10));
            self.memory.clear(part.start, part.bytes);
            self.spend(part.bytes / 4);
        }
    }

    /// The running thread's top frame.
    #[inline(always)]
    pub fn frame(&self) -> Frame {
        self.thread.top_frame(self.memory)
    }

    #[inline]
    pub fn update_stack_limit(&mut self) {
        let stack = self.thread.stack.get();
        self.stack_limit = self.memory.pointer(stack.start + self.thread.usable(stack.bytes));
    }

    /// Takes over what fuel an engine has left.
    #[inline(always)]
    pub fn burn_down_to(&mut self, fuel: i32) {
        let burnt = (core::mem::replace(&mut self.fuel, fuel) - fuel) as u32;
        self.thread.branches.update(|branches| branches.wrapping_add(burnt));
        self.board.estimate(burnt * INSTRUCTIONS_PER_FUEL);
    }

    /// Part of every release, after the writes that it orders.
    #[inline(always)]
    pub fn begin_era(&self) {
        self.memory.announce(self.plan.era, self.memory.word(self.plan.era).wrapping_add(1));
    }

    /// Shortens the slice, so that a thread that mostly waits for managers still gives way in time.
    #[inline]
    pub fn charge_for_synchronizing(&mut self) {
        self.fuel = (self.fuel - SYNCHRONIZING_FUEL).max(0);
    }

    pub fn out_of_memory(&mut self, shortage: Shortage) -> Raise {
        let maker = Raise::Call(Hook::OutOfMemory, [shortage as u32, 0]);
        self.exhausted(maker, self.program.header().out_of_memory, "heap")
    }

    pub fn out_of_stack(&mut self) -> Raise {
        self.exhausted(Hook::StackOverflow.into(), self.program.header().stack_overflow, "stack")
    }

    /// The first failure has Java make the error, with what was held back for that. If that fails too,
    /// the thread gets `ready`, an error from the image.
    fn exhausted(&mut self, maker: Raise, ready: u32, what: &str) -> Raise {
        match self.thread.exhaustion.get() {
            Ref::NULL => {
                log!(self.board, Warn, "thread {:#x} is out of {}", self.thread.id.get().0, what);
                self.thread.exhaustion.set(Ref(ready));
                maker
            }
            first => Raise::Throw(first),
        }
    }

    #[inline]
    pub fn count(&self, counter: Counter, amount: u64) {
        self.memory.update(counter as u32 * 8, |total: u64| total + amount);
    }

    pub fn count_highest(&self, counter: Counter, value: u64) {
        self.memory.update(counter as u32 * 8, |highest: u64| highest.max(value));
    }

    /// Accounts for about this many instructions of a long loop, so that a model can switch cores in it.
    #[inline(always)]
    pub fn spend(&mut self, instructions: u32) {
        self.board.estimate(instructions);
        self.work_since_poll += instructions;
        if self.work_since_poll > WORK_BETWEEN_POLLS {
            self.work_since_poll = 0;
            self.board.poll();
        }
    }

    #[inline(always)]
    pub fn has_fault(&self, fault: Fault) -> bool {
        cfg!(any(test, feature = "faults")) && self.config.fault == fault as u32
    }
}
