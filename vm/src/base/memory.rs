//! This core's scratchpad, by offset.

use bytemuck::Pod;
use rookery_abi::access::Kind;

/// Offsets come from the VM's own tables or from references that the builder has proved well typed, so they
/// are inside the scratchpad and aligned. Every `unsafe` block here rests on that.
#[derive(Clone, Copy)]
pub struct Memory(*mut u8);

impl Memory {
    pub fn new(base: *mut u8) -> Memory {
        Memory(base)
    }

    #[inline(always)]
    pub fn pointer(self, offset: u32) -> *mut u8 {
        self.0.wrapping_add(offset as usize)
    }

    /// The same as a word, for machine code.
    #[inline(always)]
    pub fn address(self, offset: u32) -> u32 {
        self.pointer(offset).expose_provenance() as u32
    }

    #[inline(always)]
    pub fn offset_of(self, pointer: *const u8) -> u32 {
        (pointer.addr() - self.0.addr()) as u32
    }

    #[inline(always)]
    pub fn get<T: Pod>(self, offset: u32) -> T {
        // SAFETY: see the type.
        unsafe { self.pointer(offset).cast::<T>().read() }
    }

    #[inline(always)]
    pub fn set<T: Pod>(self, offset: u32, value: T) {
        // SAFETY: see the type.
        unsafe { self.pointer(offset).cast::<T>().write(value) }
    }

    #[inline(always)]
    pub fn update<T: Pod>(self, offset: u32, change: impl FnOnce(T) -> T) {
        self.set(offset, change(self.get(offset)));
    }

    #[inline(always)]
    pub fn word(self, offset: u32) -> u32 {
        self.get(offset)
    }

    /// A word that DMA may have changed, read after all that comes before.
    #[inline(always)]
    pub fn latest_word(self, offset: u32) -> u32 {
        allow_race();
        keep_order();
        // SAFETY: see the type.
        let word = unsafe { self.pointer(offset).cast::<u32>().read_volatile() };
        allow_race();
        word
    }

    /// Writes a word that DMA may read, after all that comes before and before all that follows.
    #[inline(always)]
    pub fn announce(self, offset: u32, value: u32) {
        allow_race();
        keep_order();
        self.set(offset, value);
        self.complete_stores();
        keep_order();
    }

    /// Keeps later loads from overtaking earlier stores. A rank's processor would let them, and other ranks reach its
    /// memory while it runs. The RISC-V boards' cores never do.
    #[inline(always)]
    pub fn complete_stores(self) {
        #[cfg(target_arch = "x86_64")]
        core::sync::atomic::fence(core::sync::atomic::Ordering::SeqCst);
    }

    /// Copies a few aligned bytes, for which calling `memcpy` would cost more.
    #[inline(always)]
    pub fn copy_pairs(self, from: u32, to: u32, bytes: u32) {
        (0..bytes).step_by(8).for_each(|at| self.set(to + at, self.get::<u64>(from + at)));
    }

    /// The same memory, with offsets that count from `start`. Constant ones then fold into the access.
    #[inline(always)]
    pub fn from(self, start: u32) -> Memory {
        Memory(self.pointer(start))
    }

    #[inline(always)]
    pub fn field<T: Pod>(self, object: u32, offset: u32) -> T {
        self.from(object).get(offset)
    }

    /// Reads a variable as a register holds it.
    #[inline(always)]
    pub fn load(self, offset: u32, kind: Kind) -> u64 {
        match kind {
            Kind::I8 => (self.get::<i8>(offset) as u32).into(),
            Kind::I16 => (self.get::<i16>(offset) as u32).into(),
            Kind::U16 => self.get::<u16>(offset).into(),
            Kind::I32 | Kind::Ref => self.word(offset).into(),
            Kind::I64 => self.get(offset),
        }
    }

    #[inline(always)]
    pub fn store(self, offset: u32, kind: Kind, value: u64) {
        match kind {
            Kind::I8 => self.set(offset, value as u8),
            Kind::I16 | Kind::U16 => self.set(offset, value as u16),
            Kind::I32 | Kind::Ref => self.set(offset, value as u32),
            Kind::I64 => self.set(offset, value),
        }
    }

    /// Puts a record, whose fields are cells, in a block that is kept for as long as the record is used.
    pub fn place<T>(self, offset: u32, record: T) -> &'static T {
        // SAFETY: see the type.
        unsafe { self.pointer(offset).cast::<T>().write(record) };
        self.record(offset)
    }

    /// A record that was placed here, or copied whole from another core.
    #[inline(always)]
    pub fn record<T>(self, offset: u32) -> &'static T {
        // SAFETY: see the type.
        unsafe { &*self.pointer(offset).cast() }
    }

    #[inline(always)]
    pub fn offset_of_record<T>(self, record: &T) -> u32 {
        self.offset_of(core::ptr::from_ref(record).cast())
    }

    /// For bytes that nothing changes while the slice is in use.
    #[inline(always)]
    pub fn bytes<'a>(self, offset: u32, length: u32) -> &'a [u8] {
        // SAFETY: see the type.
        unsafe { core::slice::from_raw_parts(self.pointer(offset), length as usize) }
    }

    /// The source must not overlap the destination; `copy_within` allows that.
    #[inline(always)]
    pub fn copy_in(self, offset: u32, source: &[u8]) {
        // SAFETY: see the type.
        unsafe { core::ptr::copy_nonoverlapping(source.as_ptr(), self.pointer(offset), source.len()) }
    }

    #[inline(always)]
    pub fn copy_within(self, from: u32, to: u32, length: u32) {
        // SAFETY: see the type.
        unsafe { core::ptr::copy(self.pointer(from), self.pointer(to), length as usize) }
    }

    /// Zeroes whole words.
    pub fn clear(self, offset: u32, length: u32) {
        if !cfg!(target_arch = "riscv32") {
            // SAFETY: see the type.
            return unsafe { self.pointer(offset).write_bytes(0, length as usize) };
        }
        // The target's `memset` spends three instructions on a word. Volatile keeps this loop from becoming one.
        let zero = |at: *mut u8| {
            // SAFETY: see the type.
            unsafe { at.cast::<u32>().write_volatile(0) }
        };
        let mut at = self.pointer(offset);
        let (blocks_end, end) = (self.pointer(offset + (length & !127)), self.pointer(offset + length));
        while at != blocks_end {
            (0..32).for_each(|word| zero(at.wrapping_add(4 * word)));
            at = at.wrapping_add(128);
        }
        while at != end {
            zero(at);
            at = at.wrapping_add(4);
        }
    }
}

#[inline(always)]
fn keep_order() {
    // SAFETY: it is empty, and only keeps the compiler from moving accesses across it.
    unsafe { core::arch::asm!("", options(nostack, preserves_flags)) };
}

/// Where a model check lets transfers land in the middle of a core's work.
#[inline(always)]
fn allow_race() {
    #[cfg(test)]
    AT_A_RACE.get().inspect(|pause| pause());
}

#[cfg(test)]
std::thread_local!(static AT_A_RACE: core::cell::Cell<Option<fn()>> = const { core::cell::Cell::new(None) });

/// A range of the scratchpad.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Block {
    pub start: u32,
    pub bytes: u32,
}

impl Block {
    #[inline(always)]
    pub const fn end(self) -> u32 {
        self.start + self.bytes
    }

    /// Cuts `bytes` off the front.
    pub fn take(&mut self, bytes: u32) -> Block {
        let front = Block { start: self.start, bytes };
        self.start += bytes;
        self.bytes = self.bytes.checked_sub(bytes).expect("the scratchpad is too small: raise --memory");
        front
    }
}

#[cfg(test)]
impl Memory {
    pub fn before_each_race(pause: Option<fn()>) {
        AT_A_RACE.set(pause);
    }

    /// Filled with a pattern, since a real scratchpad does not start clear.
    pub fn for_test(bytes: usize) -> Memory {
        Memory(alloc::vec![0xA5A5_A5A5_A5A5_A5A5u64; bytes / 8].leak().as_mut_ptr().cast())
    }
}
