//! Calling hooks and throwing exceptions.

use super::{Link, Raise};
use crate::Worker;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_abi::program::Handler;
use rookery_kernel::{Board, log};

impl<B: Board> Worker<B> {
    /// Moves the running thread into the hook or the handler.
    #[cold]
    pub(super) fn raise(&mut self, raise: Raise) {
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
        let start = thread.stack_used(self.program);
        self.make_stack_room(start + self.program.frame_bytes(code))?;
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
        let (thread, program, class) = (self.thread, self.program, self.shape(exception).class);
        log!(self.board, Trace, "exception {:#x} thrown at {:#x}", exception.0, thread.code.get());
        thread.exhaustion.set(Ref::NULL);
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
                return self.trim_stack();
            }
        }
        let name = program.text(Ref(program.class(class).name));
        panic!("the runtime did not catch a {name}, thrown at {:#x}", thread.code.get());
    }

    /// The first failure has Java make the error, with what was held back for that. If that fails too,
    /// the thread gets `ready`, an error from the image.
    pub(crate) fn exhausted(&mut self, hook: Hook, ready: u32) -> Raise {
        match self.thread.exhaustion.get() {
            Ref::NULL => {
                let what = if hook == Hook::StackOverflow { "stack" } else { "heap" };
                log!(self.board, Warn, "thread {:#x} is out of {}", self.thread.id.get().0, what);
                self.thread.exhaustion.set(Ref(ready));
                hook.into()
            }
            first => Raise::Throw(first),
        }
    }
}
