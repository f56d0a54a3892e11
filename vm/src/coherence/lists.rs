//! Copying the lists of a shared hash table, for a walk over it. Their entries are fetched together, each straight
//! into its copy, and so take no lines.

use super::Objects;
use crate::base::header::Shape;
use crate::observe::Trace;
use core::ops::Range;
use rookery_abi::object::{ARRAY_ELEMENTS, CLASS, Ref, STATE};
use rookery_abi::trace::{Action, Manner};
use rookery_kernel::{Board, Transfer};

const MOST_LISTS: usize = 128;

/// Offsets in an entry, or in a copy of one.
#[derive(Clone, Copy)]
pub struct ListFields {
    pub link: u32,
    pub index: u32,
    pub original: u32,
}

/// What all the copies have in common.
#[derive(Clone, Copy)]
struct Form {
    class: u32,
    bytes: u32,
    entry_class: u32,
    entry_bytes: u32,
    original: u32,
}

impl<B: Board> Objects<B> {
    /// `Native::CopyLists`. It never collects.
    #[inline(never)]
    pub fn copy_lists(&mut self, table: Ref, lists: Range<u32>, start: Ref, fields: ListFields) -> u32 {
        let (memory, program) = (self.tile.memory, self.tile.program);
        let Some(first) = self.tile.private(start) else { return lists.start };
        let Shape { class, .. } = self.shape(start);
        let (bytes, entry_class) = (program.class(class).size, program.class(class).superclass);
        let entry = program.class(entry_class);
        let form = Form { class, bytes, entry_class, entry_bytes: entry.size, original: fields.original };

        self.acquire();
        self.before_storing_any(start);
        let mut buffer = [0u32; MOST_LISTS];
        let heads = &mut buffer[..lists.len().min(MOST_LISTS)];
        self.read_bytes(table, ARRAY_ELEMENTS + 4 * lists.start, bytemuck::cast_slice_mut(heads));
        let mut begun = 0;
        for head in heads.iter_mut() {
            if *head != 0 {
                let Some(copy) = self.start_copy(Ref(*head), form) else { break };
                *head = copy;
            }
            begun += 1;
        }
        self.tile.board.await_gets();

        let (mut last, mut index) = (first, lists.start);
        for &head in &heads[..begun] {
            if head != 0 {
                let Some(end) = self.finish_list(head, index, form, fields) else { break };
                memory.set(last + fields.link, Ref::heap(self.tile.core, head).0);
                last = end;
            }
            index += 1;
        }
        // What the entries lead to must be as new as they are.
        self.acquire();
        if entry.final_references == 1 {
            let key = program.table::<u32>(entry.references)[0];
            let next = |copy: &u32| Some(Ref(memory.word(copy + fields.link)).offset()).filter(|&at| at != 0);
            let keys = core::iter::successors(next(&first), next).map(|copy| Ref(memory.word(copy + key)));
            self.cache.fetch_together(&mut self.tile, keys);
        }
        self.tile.spend(bytes * (index - lists.start));
        index
    }

    /// The offset of a copy whose bytes may still be on their way. The word after it names the entry,
    /// since they may cover the place of `original`.
    #[inline(always)]
    fn start_copy(&mut self, entry: Ref, form: Form) -> Option<u32> {
        let Objects { tile, heap, .. } = self;
        let copy = heap.bump(form.bytes + 8)?;
        tile.memory.set(copy + form.bytes, entry.0);
        match tile.local(entry) {
            Some(start) => tile.memory.copy_pairs(start, copy, form.entry_bytes),
            None => tile.board.get(Transfer {
                core: entry.home(),
                remote: entry.offset(),
                local: copy,
                bytes: form.entry_bytes,
            }),
        }
        Some(copy)
    }

    /// Makes an object of the copy, and copies what follows it. Returns the last copy.
    #[inline(always)]
    fn finish_list(&mut self, mut copy: u32, index: u32, form: Form, fields: ListFields) -> Option<u32> {
        let memory = self.tile.memory;
        loop {
            let entry = Ref(memory.word(copy + form.bytes));
            (memory.word(copy + CLASS) == form.entry_class).then_some(())?;
            if self.tile.config.trace {
                for &at in
                    self.tile.program.table::<u32>(self.tile.program.class(form.entry_class).references)
                {
                    Trace(&mut self.tile).plain((Action::Read, Manner::empty()), entry, at, copy + at, 4);
                }
            }
            memory.set(copy + CLASS, form.class);
            memory.set(copy + STATE, 0u32);
            memory.set(copy + fields.index, index);
            memory.set(copy + form.original, entry.0);
            let next = Ref(memory.word(copy + fields.link));
            if next.is_null() {
                return Some(copy);
            }
            let following = self.start_copy(next, form)?;
            self.tile.board.await_gets();
            memory.set(copy + fields.link, Ref::heap(self.tile.core, following).0);
            copy = following;
        }
    }
}
