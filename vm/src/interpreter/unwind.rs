//! Calling hooks and throwing exceptions.

use super::{Link, Raise};
use crate::Worker;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_abi::program::Handler;
use rookery_kernel::{Board, log};

/// An exception that leaves a stack of eight times this size nearly empty gives the rest back at once.
const UNTRIMMED_BYTES: u32 = 32 << 10;

impl<B: Board> Worker<B> {
    /// Moves the running thread into the hook or the handler.
    #[cold]
    pub(crate) fn raise(&mut self, raise: Raise) {
        match raise {
            Raise::Miss => unreachable!("the full tier reaches everything"),
            Raise::Throw(exception) => self.throw(exception),
            Raise::Call(hook, arguments) => {
                if let Err(no_room) = self.call_hook(hook, arguments) {
                    self.raise(no_room);
                }
            }
        }
        self.update_stack_limit();
    }

    fn call_hook(&mut self, hook: Hook, arguments: [u32; 2]) -> Result<(), Raise> {
        let (thread, code) = (self.thread, self.program.header().hooks[hook as usize]);
        let own_bytes = self.program.method_at(thread.code.get()).frame_bytes;
        self.make_stack_room(own_bytes + self.program.frame_bytes(code))?;
        let start = thread.frame.get() + own_bytes;
        let link = Link {
            code: thread.code.replace(code),
            frame: (start - thread.frame.replace(start)) as u16,
            dst: Link::AGAIN,
        };
        self.frame().set_link(link);
        // Even a frame without registers has room for these, where its own link would go.
        self.frame().set(0, arguments);
        Ok(())
    }

    fn throw(&mut self, exception: Ref) {
        let (thread, class) = (self.thread, self.shape(exception).class);
        log!(self.board, Trace, "exception {:#x} thrown at {:#x}", exception.0, thread.code.get());
        thread.exhaustion.set(Ref::NULL);
        while !self.catch(exception, class) {
            if self.refill().is_none() {
                return self.abandon_thread(class);
            }
        }
        if thread.stack.get().bytes > 8 * thread.frame.get().max(UNTRIMMED_BYTES) {
            self.trim_stack(thread);
        }
    }

    /// Moves to a handler in the frames that are not spilled, if there is one.
    fn catch(&mut self, exception: Ref, class: u32) -> bool {
        let (thread, program) = (self.thread, self.program);
        for (frame, site) in thread.frames(self.memory) {
            self.spend(150);
            let catches = |handler: &&Handler| {
                (handler.start..handler.end).contains(&site)
                    && (handler.selector == 0 || program.select(class, handler.selector).is_some())
            };
            if let Some(handler) = program.table(program.method_at(site).handlers).iter().find(catches) {
                thread.code.set(handler.code);
                thread.frame.set(frame);
                self.frame().set(handler.register as u16, exception.0);
                return true;
            }
        }
        false
    }

    /// The runtime itself had no room to handle the error. The thread ends, and with the main one, the program.
    fn abandon_thread(&mut self, class: u32) {
        let (thread, header) = (self.thread, self.program.header());
        log!(self.board, Error, "thread {:#x} ends with an error of class {:#x}", thread.id.get().0, class);
        let (frame, site) = thread.frames(self.memory).last().expect("a thread has a frame");
        if self.program.method_at(site).code == header.hooks[Hook::Main as usize] {
            self.board.exit(1);
        }
        thread.frame.set(frame);
        thread.code.set(header.end_thread);
    }

    /// The first failure has Java make the error, with what was held back for that. If that fails too,
    /// the thread gets `ready`, an error from the image.
    pub(crate) fn exhausted(&mut self, maker: Raise, ready: u32) -> Raise {
        match self.thread.exhaustion.get() {
            Ref::NULL => {
                let what =
                    if matches!(maker, Raise::Call(Hook::StackOverflow, _)) { "stack" } else { "heap" };
                log!(self.board, Warn, "thread {:#x} is out of {}", self.thread.id.get().0, what);
                self.thread.exhaustion.set(Ref(ready));
                maker
            }
            first => Raise::Throw(first),
        }
    }
}
