//! Blocks of statics, and a core's first sight of an initialised class. Java runs the initialisers.

use super::Objects;
use crate::base::header::ESCAPED;
use crate::frames::Raise;
use crate::observe::Trace;
use crate::tile::Tile;
use rookery_abi::natives::Hook;
use rookery_abi::object::{CLASS, Ref, STATE, statics};
use rookery_abi::program::Class;
use rookery_kernel::Board;

pub fn statics_of<B>(tile: &Tile<B>, class: &Class) -> Ref {
    block_of(class, tile.config.workers(), tile.plan.statics.start)
}

fn block_of(class: &Class, workers: u32, start: u32) -> Ref {
    Ref::heap((Ref(class.statics + 8).scramble() >> 16) % workers, start + class.statics)
}

/// The address and the block's offset of each class whose statics live here.
pub fn own_statics<B>(
    &Tile { program, core, config, plan, .. }: &Tile<B>,
) -> impl Iterator<Item = (u32, u32)> + use<B> {
    let classes = program.table::<u32>(program.header().classes_with_statics).iter();
    let blocks = classes
        .map(move |&class| (class, block_of(program.class(class), config.workers(), plan.statics.start)));
    blocks.filter(move |(_, block)| block.home() == core).map(|(class, block)| (class, block.offset()))
}

impl<B: Board> Objects<B> {
    pub fn prepare_statics(&mut self) {
        let tile = &mut self.tile;
        tile.zero(tile.plan.statics);
        for (class, block) in own_statics(tile) {
            tile.memory.set(block + CLASS, class);
            tile.memory.set(block + STATE, ESCAPED);
            Trace(tile).statics(class, block);
        }
    }

    /// The block of a class that is initialised, or that the running thread is initialising.
    pub fn initialized_statics(&mut self, address: u32) -> Result<Ref, Raise> {
        let (class, thread) = (self.tile.program.class(address), self.tile.thread);
        let block = statics_of(&self.tile, class);
        let own = block.offset();
        if class.statics_bytes != 0
            && self.tile.memory.word(own + statics::SEEN) == 0
            && thread.initializing.get() != address
        {
            // The initialiser released before it set the status, so reading that needs no manager.
            match self.tile.word_of(block, statics::STATUS) {
                statics::INITIALIZED => {
                    self.acquire();
                    if block.home() != self.tile.core && class.statics_bytes > statics::FIELDS {
                        let fields = own + statics::FIELDS;
                        self.tile.fetch(block.home(), fields, fields, class.statics_bytes - statics::FIELDS);
                    }
                    self.tile.memory.set(own + statics::SEEN, block.0);
                }
                status if status & !statics::AWAITED == thread.id.get().0 && status != statics::FRESH => {
                    thread.initializing.set(address);
                }
                _ => return Err(Raise::Call(Hook::Initialize, [address, 0])),
            }
        }
        Trace(&mut self.tile).class_use(address, block);
        Ok(block)
    }
}
