//! Blocks of statics, and a core's first sight of an initialised class. Java runs the initialisers.

use crate::Worker;
use crate::header::ESCAPED;
use crate::interpreter::Raise;
use rookery_abi::natives::Hook;
use rookery_abi::object::{CLASS, Ref, STATE, statics};
use rookery_abi::program::Class;
use rookery_kernel::Board;

impl<B: Board> Worker<B> {
    pub(crate) fn statics_of(&self, class: &Class) -> Ref {
        let home = (Ref(class.statics + 8).scramble() >> 16) % self.config.workers();
        Ref::heap(home, self.plan.statics.start + class.statics)
    }

    /// Calls `visit` with the address and the block's offset of each class whose statics live here.
    pub(crate) fn for_each_own_statics(&mut self, mut visit: impl FnMut(&mut Self, u32, u32)) {
        for &class in self.program.table::<u32>(self.program.header().classes_with_statics) {
            if let Some(block) = self.local(self.statics_of(self.program.class(class))) {
                visit(self, class, block);
            }
        }
    }

    pub(crate) fn prepare_statics(&mut self) {
        self.zero(self.plan.statics);
        self.for_each_own_statics(|worker, class, block| {
            worker.memory.set(block + CLASS, class);
            worker.memory.set(block + STATE, ESCAPED);
            worker.record_statics(class, block);
        });
    }

    /// The block of a class that is initialised, or that the running thread is initialising.
    pub(crate) fn initialized_statics(&mut self, address: u32) -> Result<Ref, Raise> {
        let class = self.program.class(address);
        let block = self.statics_of(class);
        let own = block.offset();
        if class.statics_bytes == 0
            || self.memory.word(own + statics::SEEN) != 0
            || self.thread.initializing.get() == address
        {
            return Ok(block);
        }
        // The initialiser released before it set the status, so reading that needs no manager.
        match self.peek(block.home(), own + statics::STATUS) {
            statics::INITIALIZED => {
                self.acquire();
                if block.home() != self.core && class.statics_bytes > statics::FIELDS {
                    let fields = own + statics::FIELDS;
                    self.fetch(block.home(), fields, fields, class.statics_bytes - statics::FIELDS);
                }
                self.memory.set(own + statics::SEEN, block.0);
            }
            status if status & !statics::AWAITED == self.thread.id.get().0 && status != statics::FRESH => {
                self.thread.initializing.set(address);
            }
            _ => return Err(Raise::Call(Hook::Initialize, [address, 0])),
        }
        Ok(block)
    }
}
