//! The memory that holds translated code, and the ways in and out of it.
//!
//! One mapping has the code, then a table of its entries by word of the image, then a copy of the image.
//! So one register reaches all three.

use super::emitter::{CORE, Emitter, FUEL, SHARED, x86};
use crate::image::Image;
use crate::memory::{Core, State};
use dynasmrt::DynasmApi;
use memmap2::{MmapMut, MmapOptions};
use std::collections::HashMap;
use std::io;
use std::mem::offset_of;

/// When this is full, the interpreter runs whatever else becomes hot.
const CODE_BYTES: usize = 128 << 20;
pub const TABLE: i32 = CODE_BYTES as i32;

// Routines at fixed offsets. The table's zeroes lead to the first.
/// Leaves, to go on at the word whose number is in `ecx`.
pub const LEAVE_FOR_WORD: usize = 0;
/// Leaves, to go on at the address in `eax`.
pub const LEAVE: usize = 32;
/// Leaves, to have the instruction at the address in `eax` interpreted.
pub const INTERPRET: usize = 64;
const ENTER: usize = 256;
const FIRST_TRACE: usize = 512;
const TRACE_ALIGNMENT: usize = 32;

/// Machine code for the offset that [`Code::end`] gave.
pub struct Trace {
    pub bytes: Vec<u8>,
    /// The address that each exit leads to, and the offset at which its 32-bit displacement ends.
    pub exits: Vec<(u32, usize)>,
}

#[repr(C)]
struct Left {
    fuel: i64,
    needs_interpreter: u64,
}

pub struct Code {
    memory: MmapMut,
    code_words: usize,
    end: usize,
    /// Exits by the address that they wait for a trace of.
    unlinked: HashMap<u32, Vec<usize>>,
}

impl Code {
    pub fn new(image: &Image) -> io::Result<Self> {
        let code_words = image.code_words();
        let image_start = CODE_BYTES + 4 * code_words;
        let mut memory =
            MmapOptions::new().len(image_start + image.bytes().len()).no_reserve_swap().map_anon()?;
        let access = libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC;
        // SAFETY: the range is part of this mapping, and stays readable and writable.
        if unsafe { libc::mprotect(memory.as_mut_ptr().cast(), CODE_BYTES, access) } != 0 {
            return Err(io::Error::last_os_error());
        }
        memory[image_start..].copy_from_slice(image.bytes());
        let routines = routines();
        memory[..routines.len()].copy_from_slice(&routines);
        Ok(Self { memory, code_words, end: FIRST_TRACE, unlinked: HashMap::new() })
    }

    pub fn end(&self) -> usize {
        self.end
    }

    pub fn image_offset(&self) -> i32 {
        TABLE + 4 * self.code_words as i32
    }

    #[inline]
    fn entry(&self, pc: u32) -> Option<usize> {
        let table = &self.memory[CODE_BYTES..].as_chunks().0[..self.code_words];
        table
            .get(Image::word_at(pc))
            .map(|&entry| u32::from_ne_bytes(entry) as usize)
            .filter(|&entry| entry != 0)
    }

    #[inline]
    pub fn has(&self, pc: u32) -> bool {
        self.entry(pc).is_some()
    }

    /// Adds the trace that starts at `pc`, and joins it to the others.
    pub fn install(&mut self, pc: u32, trace: Trace) {
        let start = self.end;
        let Some(room) = self.memory[..CODE_BYTES].get_mut(start..start + trace.bytes.len()) else { return };
        room.copy_from_slice(&trace.bytes);
        self.end = (start + trace.bytes.len()).next_multiple_of(TRACE_ALIGNMENT);
        self.memory[CODE_BYTES..].as_chunks_mut().0[Image::word_at(pc)] = (start as u32).to_ne_bytes();

        let waiting = self.unlinked.remove(&pc).unwrap_or_default();
        for (target, exit) in waiting.into_iter().map(|exit| (pc, exit)).chain(trace.exits) {
            match self.entry(target) {
                Some(entry) => {
                    self.memory[exit - 4..exit].copy_from_slice(&(entry as i32 - exit as i32).to_le_bytes())
                }
                None => self.unlinked.entry(target).or_default().push(exit),
            }
        }
    }

    /// Runs from the core's `pc`, which has a trace. Returns whether it stopped at an instruction that
    /// only the interpreter can run.
    ///
    /// # Safety
    /// The traces were made for this core's size of scratchpad.
    #[inline]
    pub unsafe fn run(&mut self, core: &mut Core, fuel: &mut i64) -> bool {
        type Enter = unsafe extern "sysv64" fn(*mut State, i64, *const u8, *const u8) -> Left;
        let entry = self.entry(core.state.pc).expect("the caller found a trace");
        let shared = self.memory.as_ptr();
        core.scratchpad.as_mut_ptr().expose_provenance();
        // SAFETY: `routines` put a function of this type there. Traces touch only the core's state and
        // the scratchpad that follows it, which are borrowed, and this mapping.
        let left = unsafe {
            let enter: Enter = std::mem::transmute(shared.add(ENTER));
            enter(core.state, *fuel, shared, shared.add(entry))
        };
        *fuel = left.fuel;
        left.needs_interpreter != 0
    }
}

fn routines() -> Vec<u8> {
    let mut out = Emitter::new(0);
    let pc = offset_of!(State, pc) as i32;
    x86!(out; mov eax, ecx; rol eax, 2; add eax, rookery_abi::board::map::IMAGE as i32);
    out.pad_to(LEAVE);
    x86!(out; xor ecx, ecx; jmp >save);
    out.pad_to(INTERPRET);
    x86!(out; mov ecx, 1; save:; mov [Rq(CORE) + pc], eax);
    out.save_registers();
    x86!(out; mov rax, Rq(FUEL); mov edx, ecx; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret);
    out.pad_to(ENTER);
    x86!(out
        ; push rbx; push rbp; push r12; push r13; push r14; push r15
        ; mov Rq(CORE), rdi; mov Rq(FUEL), rsi; mov Rq(SHARED), rdx
    );
    out.load_registers();
    x86!(out; jmp rcx);
    out.pad_to(FIRST_TRACE);
    out.finish()
}
