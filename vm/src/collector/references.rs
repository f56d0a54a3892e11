//! Clearing soft, weak and phantom references.

use super::Collector;
use crate::observe::Trace;
use crate::tile::Tile;
use rookery_abi::object::Ref;
use rookery_kernel::Board;

impl Collector {
    /// Called once marking is complete.
    pub fn clear_dead_referents<const GLOBAL: bool>(&mut self, tile: &mut Tile<impl Board>) {
        let header = self.program.header();
        while let Some(reference) = self.discovered.pop(self.memory) {
            let fields = self.memory.from(reference);
            if !self.is_dead::<GLOBAL>(tile, Ref(fields.word(header.reference_referent))) {
                continue;
            }
            fields.set(header.reference_referent, Ref::NULL.0);
            Trace(tile).collected_field(reference, header.reference_referent);
            if fields.get::<u8>(header.reference_notifies) != 0 {
                fields.set(header.reference_discovered, self.cleared.0);
                Trace(tile).collected_field(reference, header.reference_discovered);
                self.cleared = Ref::heap(self.core, reference);
            }
        }
    }

    /// Every worker leaves its marks alone until it resumes.
    fn is_dead<const GLOBAL: bool>(&self, tile: &mut Tile<impl Board>, object: Ref) -> bool {
        if !object.is_heap() || !GLOBAL && object.home() != self.core {
            return false;
        }
        let (word, bit) = self.marks.locate(object.offset());
        tile.peek(object.home(), word) & bit == 0
    }

    /// Whether the last global collection kept a soft reference's referent here.
    pub fn kept_soft(&self) -> bool {
        self.kept_soft
    }

    /// The references that await a thread to enqueue them.
    pub fn cleared(&self) -> impl Iterator<Item = Ref> + use<> {
        let (memory, link) = (self.memory, self.program.header().reference_discovered);
        let listed = |reference: Ref| (!reference.is_null()).then_some(reference);
        core::iter::successors(listed(self.cleared), move |earlier| {
            listed(Ref(memory.word(earlier.offset() + link)))
        })
    }

    pub fn note_delivered(&mut self) {
        self.cleared = Ref::NULL;
    }
}
