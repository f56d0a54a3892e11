//! Worker firmware: the interpreter, heap, software cache, threads and collector. Internal to Rookery.
//!
//! One [`Worker`] holds all of a core's state, and each module adds the methods for its own job.
#![no_std]

extern crate alloc;

mod cache;
mod gc;
mod header;
mod heap;
mod interpreter;
mod math;
mod memory;
mod messages;
mod natives;
mod objects;
mod observe;
mod plan;
mod program;
mod random;
mod stress;
mod threads;
mod tracing;
mod tree;

use cache::{Lines, Shapes, WriteBuffer};
use gc::Collector;
use heap::Heap;
use memory::Memory;
use objects::Leases;
use observe::Observer;
use plan::Plan;
use program::Program;
use random::Random;
use rookery_abi::config::Config;
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_kernel::{Board, Post, log};
use stress::Disturbances;
use threads::{Role, Scheduler, Thread};
use tree::Reports;

/// Roughly how many instructions the VM's own loops run between polls.
const WORK_BETWEEN_POLLS: u32 = 16_000;

/// Runs Java threads for ever. Worker 0 starts the main thread once all the others are ready.
pub fn run<B: Board>(board: B) -> ! {
    let mut worker = Worker::new(board);
    worker.clear_trace_tables();
    worker.prepare_statics();
    worker.publish_free_bytes();
    worker.report_booted();
    log!(worker.board, Debug, "worker ready, with {} bytes of heap", worker.heap.capacity());
    if worker.core == 0 {
        worker.report_small_heap();
        let started = worker.start_thread(Hook::Main, Ref::NULL, Role::User, heap::Claim::Vital);
        assert!(started, "the scratchpad is too small: raise --memory");
    }
    worker.schedule()
}

struct Worker<B> {
    board: B,
    core: u32,
    config: Config,
    memory: Memory,
    program: Program,
    plan: Plan,

    /// The running thread, or a blank one between threads.
    thread: &'static Thread,
    /// No frame of the running thread may end past this.
    stack_limit: *mut u8,
    /// Taken branches and calls left in this time slice.
    fuel: i32,
    /// Whether instructions that touch the heap skip the fast tiers, to be traced or counted.
    runs_in_full: bool,
    scheduler: Scheduler,

    heap: Heap,
    collector: Collector,
    leases: Leases,
    lines: Lines,
    shapes: Shapes,
    writes: WriteBuffer,
    /// The cache holds an object from before its freeze, which no other thread may be shown.
    caches_unfrozen: bool,

    post: Post,
    /// The reply that this core waits for in place.
    answer: Option<u64>,
    reports: Reports,
    random: Random,
    disturbances: Disturbances,
    observer: Observer,
    work_since_poll: u32,
}

impl<B: Board> Worker<B> {
    fn new(mut board: B) -> Self {
        let (core, config) = (board.core(), board.config());
        let (memory, program) = (Memory::new(board.scratchpad()), Program::new(board.program()));
        let statics_bytes = program.header().statics_bytes;
        let plan = Plan::new(board.free_memory(), config.scratchpad_bytes, config.workers(), statics_bytes);
        board.give_to_allocator(plan.allocator.start..plan.allocator.end());
        Worker {
            core,
            config,
            memory,
            program,
            plan,
            thread: memory.place(plan.blank_thread, Thread::default()),
            stack_limit: memory.pointer(0),
            fuel: 0,
            runs_in_full: config.trace,
            scheduler: Scheduler::default(),
            heap: Heap::new(memory, plan.heap, config.heap_bytes),
            collector: Collector::default(),
            leases: Leases::new(core, config.workers()),
            lines: Lines::new(memory, &plan),
            shapes: Shapes::new(memory, plan.shapes),
            writes: WriteBuffer::new(memory, &plan, &config),
            caches_unfrozen: false,
            post: Post::default(),
            answer: None,
            reports: Reports::default(),
            random: Random::new(config.seed, core),
            disturbances: Disturbances::default(),
            observer: Observer::new(&config, core),
            work_since_poll: 0,
            board,
        }
    }

    #[inline]
    fn count(&self, counter: Counter, amount: u64) {
        self.memory.update(counter as u32 * 8, |total: u64| total + amount);
    }

    fn count_highest(&self, counter: Counter, value: u64) {
        self.memory.update(counter as u32 * 8, |highest: u64| highest.max(value));
    }

    /// Accounts for about this many instructions of a long loop, so that a model can switch cores in it.
    #[inline(always)]
    fn spend(&mut self, instructions: u32) {
        self.board.estimate(instructions);
        self.work_since_poll += instructions;
        if self.work_since_poll > WORK_BETWEEN_POLLS {
            self.work_since_poll = 0;
            self.board.poll();
        }
    }

    #[inline(always)]
    fn has_fault(&self, fault: Fault) -> bool {
        cfg!(feature = "faults") && self.config.fault == fault as u32
    }
}
