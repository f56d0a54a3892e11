//! Registers, the links between frames, and a cursor into code.
//!
//! ```text
//!   | link | registers ... | link | registers ... |        the stack grows to the right
//!          ^ caller               ^ callee
//! ```

use crate::base::Program;
use bytemuck::{Pod, Zeroable};
use rookery_abi::board::map;
use rookery_abi::compiled::CallSite;
use rookery_abi::isa::layout::CallIndirect;
use rookery_abi::object::Ref;
use rookery_abi::program::FRAME_LINK_BYTES;

/// The way back from a frame. It holds no pointer, so a stack can be moved, even to another core.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Link {
    /// Where the caller goes on.
    pub code: u32,
    /// The size of the caller's frame.
    pub frame: u16,
    /// The caller's register for the result, or [`Link::AGAIN`].
    pub dst: u16,
}

const _: () = assert!(size_of::<Link>() == FRAME_LINK_BYTES as usize);

impl Link {
    /// The VM made the call, on behalf of the instruction at `code`, which then runs again.
    pub const AGAIN: u16 = u16::MAX;

    /// Machine code stores only its return address, where a word names the call.
    #[inline(always)]
    pub fn from_stored(words: [u32; 2]) -> Link {
        if Link::is_whole(words[0], map::PROGRAM) {
            return bytemuck::cast(words);
        }
        let at = |pointer: u32| Cursor(core::ptr::with_exposed_provenance(pointer as usize));
        let site = CallSite(*at(words[0]).read());
        // Every call starts as this one does.
        let &CallIndirect { frame, dst, .. } = at(map::PROGRAM + site.code()).read();
        Link { code: site.following(), frame, dst }
    }

    #[inline(always)]
    fn is_whole(code: u32, program: u32) -> bool {
        !cfg!(target_arch = "riscv32") || code < program
    }

    /// The address that stands for the waiting caller in the tables of maps, handlers and lines.
    pub fn site(self) -> u32 {
        if self.dst == Self::AGAIN { self.code } else { self.code - 2 }
    }
}

/// Registers are aligned to words only.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct InWords<T>(T);

/// A frame on a thread's stack. The builder keeps registers inside their frame and every call checks that
/// the frame fits the stack. Every `unsafe` block here rests on that.
#[derive(Clone, Copy)]
pub struct Frame(pub *mut u8);

impl Frame {
    #[inline(always)]
    pub fn get<T: Pod>(self, register: u16) -> T {
        // SAFETY: see the type.
        unsafe { self.0.add(register.into()).cast::<InWords<T>>().read().0 }
    }

    #[inline(always)]
    pub fn set<T: Pod>(self, register: u16, value: T) {
        // SAFETY: see the type.
        unsafe { self.0.add(register.into()).cast::<InWords<T>>().write(InWords(value)) }
    }

    #[inline(always)]
    pub fn reference(self, register: u16) -> Ref {
        Ref(self.get(register))
    }

    #[inline(always)]
    pub fn value(self, register: u16, wide: bool) -> u64 {
        if wide { self.get(register) } else { self.get::<u32>(register).into() }
    }

    #[inline(always)]
    pub fn set_value(self, register: u16, wide: bool, value: u64) {
        if wide { self.set(register, value) } else { self.set(register, value as u32) }
    }

    /// The frame that starts this many bytes further up.
    #[inline(always)]
    pub fn above(self, bytes: u32) -> Frame {
        Frame(self.0.wrapping_add(bytes as usize))
    }

    #[inline(always)]
    pub fn below(self, bytes: u32) -> Frame {
        Frame(self.0.wrapping_sub(bytes as usize))
    }

    #[inline(always)]
    pub fn link(self) -> Link {
        Link::from_stored(self.below(FRAME_LINK_BYTES).get(0))
    }

    /// The same, unless machine code made it. The program's address is in a register already, unlike a constant.
    #[inline(always)]
    pub fn whole_link(self, program: Program) -> Option<Link> {
        let stored = self.below(FRAME_LINK_BYTES);
        // SAFETY: see the type. Read as one word, these two would have to be shifted apart.
        let [frame, dst] = [4, 6].map(|at| unsafe { stored.0.add(at).cast::<u16>().read_volatile() });
        Some(Link { code: stored.get(0), frame, dst })
            .filter(|link| Link::is_whole(link.code, program.memory().address(0)))
    }

    #[inline(always)]
    pub fn set_link(self, link: Link) {
        self.below(FRAME_LINK_BYTES).set(0, link);
    }
}

/// A place in the program's code, which the builder has laid out as the instruction table says.
#[derive(Clone, Copy)]
pub struct Cursor(pub *const u8);

impl Cursor {
    /// `T` is what lies here: an instruction, or an operand that follows one.
    #[inline(always)]
    pub fn read<T: Copy>(self) -> &'static T {
        // SAFETY: see the type.
        unsafe { &*self.0.cast() }
    }

    #[inline(always)]
    pub fn offset(self, bytes: i32) -> Cursor {
        Cursor(self.0.wrapping_offset(bytes as isize))
    }

    /// What follows the `T` that lies here.
    #[inline(always)]
    pub fn past<T>(self) -> Cursor {
        Cursor(self.0.wrapping_add(size_of::<T>()))
    }
}

/// The arguments of a native, by the number of their first word.
#[derive(Clone, Copy)]
pub struct Arguments {
    pub frame: Frame,
    pub registers: Cursor,
}

impl Arguments {
    #[inline(always)]
    pub fn word(self, index: u32) -> u32 {
        self.frame.get(*self.registers.offset(2 * index as i32).read())
    }

    pub fn long(self, index: u32) -> i64 {
        (u64::from(self.word(index)) | u64::from(self.word(index + 1)) << 32) as i64
    }

    pub fn flag(self, index: u32) -> bool {
        self.word(index) != 0
    }

    pub fn reference(self, index: u32) -> Ref {
        Ref(self.word(index))
    }
}
