//! The end of a constructor that set final fields. `escape` says what that promises.

use super::Objects;
use crate::base::header::{FENCED, FREEZE_BYTE, UNFROZEN};
use crate::cache::SPOILED;
use rookery_abi::object::Ref;
use rookery_abi::program::ClassFlags;
use rookery_kernel::{Board, Transfer};

impl<B: Board> Objects<B> {
    /// Ends a constructor of `declaring` that set final fields.
    pub fn freeze(&mut self, object: Ref, declaring: u32) {
        let shape = self.shape(object);
        let class = self.tile.program.class(shape.class);
        let is_private = self.tile.private(object).is_some();
        if !is_private {
            self.release();
        }
        if class.last_freezer != declaring || declaring == 0 {
            return;
        }
        let leads_on = class.final_references != 0 && !class.flags.contains(ClassFlags::IMMUTABLE);
        let fence = if leads_on && !is_private { FENCED } else { 0 };
        if let Some(offset) = self.tile.local(object) {
            // Another core may be putting the byte before.
            let freeze = |flags: u8| flags & !(UNFROZEN >> 8) as u8 | (fence >> 8) as u8;
            return self.tile.memory.update(offset + FREEZE_BYTE, freeze);
        }
        let (core, staging) = (object.home(), self.tile.plan.staging);
        self.tile.memory.set(staging, [fence, SPOILED]);
        self.tile.board.put(Transfer {
            core,
            remote: object.offset() + FREEZE_BYTE,
            local: staging + 1,
            bytes: 1,
        });
        // Its home reads it directly and so never has a first sight of it: drop that core's cache from here.
        if fence != 0 {
            self.tile.board.put(Transfer {
                core,
                remote: self.tile.plan.epoch,
                local: staging + 4,
                bytes: 4,
            });
        }
        self.tile.board.await_puts();
    }
}
