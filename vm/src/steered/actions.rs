//! Carrying out intents with no manager.

use super::{Access, Steered};
use crate::collection::collect_globally;
use crate::frames::{Arguments, BOTTOM, Cursor, Held, Role, Tenure, Then};
use crate::heap::Claim;
use crate::scheduler::Start;
use crate::threads::monitors::grow_locks;
use rookery_abi::access::Kind;
use rookery_abi::isa::layout::{CallNative, MonitorEnter, MonitorExit};
use rookery_abi::message::Variable;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_kernel::Board;

impl<B: Board> Steered<B> {
    /// Returns whether it wrote, or `None` if it threw.
    pub fn access(&mut self, Access { variable, operation, .. }: Access) -> Option<bool> {
        let Some((access, _, bytes)) = self.as_access() else {
            return self.execute().then_some(operation.writes());
        };
        let (frame, kind) = (self.worker.tile().frame(), variable.kind);
        let operand = |register, is_used| {
            if is_used { kind.extend(frame.value(register, kind == Kind::I64)) } else { 0 }
        };
        let operands =
            [operand(access.value, operation.writes()), operand(access.expected, operation.compares())];
        let writes = operation.apply(self.peek(variable), operands[0], operands[1]).0.is_some();
        if writes {
            self.worker.objects.release();
        }
        let ran = self.worker.objects.apply_plainly(variable, operation, operands).map(|result| {
            if operation.reads() {
                frame.set_value(access.dst, operation.yields_long(kind), result);
            }
            self.pass(bytes)
        });
        self.conclude(ran).then_some(writes)
    }

    /// Makes a plain read that sees an older value.
    pub fn read_stale(&mut self, access: Access, value: u64) {
        let (memory, Variable { object, offset, kind }) = (self.worker.tile().memory, access.variable);
        let current = self.peek(access.variable);
        memory.store(object.offset() + offset, kind, value);
        self.access(access);
        memory.store(object.offset() + offset, kind, current);
    }

    /// False if it threw.
    pub fn lock(&mut self, object: Ref) -> bool {
        self.enter(object, Tenure::Managed)
    }

    pub(super) fn enter(&mut self, object: Ref, tenure: Tenure) -> bool {
        let (thread, memory) = (self.worker.tile().thread, self.worker.tile().memory);
        let room = if thread.locks.is_full() { grow_locks(&mut self.worker) } else { Ok(()) };
        let ran = room.map(|()| {
            thread.locks.push(memory, Held::new(object, tenure));
            self.pass(size_of::<MonitorEnter>() as u32)
        });
        self.conclude(ran)
    }

    pub fn unlock(&mut self, object: Ref) {
        let (thread, memory) = (self.worker.tile().thread, self.worker.tile().memory);
        thread.locks.remove(memory, thread.locks.find(memory, object).expect("the thread holds it").0);
        self.worker.objects.release();
        self.pass(size_of::<MonitorExit>() as u32);
    }

    /// Lets other threads reach an object. The board hears of it if the thread has its monitor.
    pub fn share(&mut self, object: Ref) {
        self.worker.objects.try_escape(object).expect("the host has room for every monitor");
    }

    /// Makes a newcomer, unless there is no room.
    pub fn spawn(&mut self, id: Ref, is_daemon: bool) -> bool {
        self.share(id);
        let role = if is_daemon { Role::Daemon } else { Role::User };
        let start = Start { hook: Hook::Run, id, role, claim: Claim::Eager };
        self.worker.start_thread(start) || {
            collect_globally(&mut self.worker, true);
            self.worker.start_thread(start)
        }
    }

    fn arguments(&self) -> Arguments {
        let tile = &self.worker.objects.tile;
        let registers = Cursor(tile.program.pointer(tile.thread.code.get())).past::<CallNative>();
        Arguments { frame: tile.frame(), registers }
    }

    /// A word of the arguments of the native that the thread is about to call.
    pub fn argument(&self, index: u32) -> u32 {
        self.arguments().word(index)
    }

    pub fn long_argument(&self, index: u32) -> i64 {
        self.arguments().long(index)
    }

    /// Completes that call with this result, if it has one.
    pub fn answer(&mut self, result: u64) {
        let call = self.instruction::<CallNative>();
        if call.results != 0 {
            self.worker.tile().frame().set_value(call.dst, call.results == 2, result);
        }
        self.pass(size_of::<CallNative>() as u32 + (2 * u32::from(call.count)).next_multiple_of(4));
    }

    /// Returns from the running method, which has no result and holds no monitor.
    pub fn return_early(&mut self) {
        let tile = self.worker.tile();
        if tile.thread.frame.get() > BOTTOM {
            let (frame, link) = (tile.frame(), tile.frame().link());
            tile.move_to(link.code, frame.below(link.frame.into()));
        }
    }

    fn pass(&mut self, bytes: u32) -> Then {
        self.worker.tile().thread.code.update(|code| code + bytes);
        Then::Next
    }
}
