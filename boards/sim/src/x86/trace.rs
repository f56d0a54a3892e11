//! Translates one path through the code: the likely side of each branch, up to an indirect jump.
//!
//! Fuel is taken only on the way out, for all the instructions up to there. Rare cases follow the path.

use super::code::{self, Code, Trace};
use super::emitter::{EAX, ECX, Emitter, x86};
use super::profile::Profile;
use crate::image::Image;
use crate::instruction::{Instruction, Op};
use crate::journal::Entry;
use crate::memory::{PARAMETER_BYTES, State};
use dynasmrt::{DynamicLabel, DynasmApi};
use rookery_abi::board::map;
use std::mem::offset_of;

pub const MOST_INSTRUCTIONS: usize = 200;

/// What traces are made for.
#[derive(Clone, Copy)]
pub struct Target {
    pub scratchpad_bytes: u32,
    pub journals: bool,
}

/// A part of the memory map.
#[derive(Clone, Copy, PartialEq)]
struct Region {
    start: u32,
    bytes: u32,
    /// Where it is: an offset from `SHARED` for the image, and otherwise from `CORE`.
    offset: i32,
}

/// Code for the rare side of a test. `done` counts the path's instructions that have run by then.
enum Detour {
    Interpret {
        pc: u32,
        done: i32,
    },
    Branch {
        target: u32,
        done: i32,
    },
    /// An access outside the region that was expected. It may yet succeed in `other`.
    Access {
        pc: u32,
        done: i32,
        instruction: Instruction,
        other: Option<(Region, DynamicLabel)>,
    },
}

struct Builder<'a> {
    out: Emitter,
    profile: &'a Profile,
    code_words: i32,
    image: Region,
    scratchpad: Region,
    journals: bool,
    detours: Vec<(DynamicLabel, Detour)>,
    exits: Vec<(u32, usize)>,
}

pub fn translate(start: u32, image: &Image, profile: &Profile, code: &Code, target: Target) -> Trace {
    let mut builder = Builder {
        out: Emitter::new(code.end()),
        profile,
        code_words: image.code_words() as i32,
        image: Region { start: map::IMAGE, bytes: image.bytes().len() as u32, offset: code.image_offset() },
        scratchpad: Region {
            start: map::SCRATCHPAD,
            bytes: target.scratchpad_bytes,
            offset: size_of::<State>() as i32,
        },
        journals: target.journals,
        detours: Vec::new(),
        exits: Vec::new(),
    };
    let (mut path, mut next) = (Vec::new(), Some(start));
    while let Some(pc) = next {
        let done = path.len() as i32;
        let goes_on = path.len() < MOST_INSTRUCTIONS && !path.contains(&pc);
        next = match image.fetch(pc).filter(|instruction| goes_on && instruction.op != Op::Undecoded) {
            Some(instruction) => builder.instruction(pc, instruction, done),
            None => {
                builder.exit(pc, done);
                None
            }
        };
        path.push(pc);
    }
    builder.finish()
}

impl Builder<'_> {
    /// Returns the address at which the path goes on, if it does.
    fn instruction(&mut self, pc: u32, instruction: Instruction, done: i32) -> Option<u32> {
        match instruction.op {
            Op::Begin => {
                let observed = self.detour(Detour::Interpret { pc, done });
                self.out.compare(instruction.rs1, 0);
                x86!(self.out; jnz =>observed);
            }
            Op::Forbidden | Op::Keep | Op::Hint => {
                self.leave_to_interpreter(pc, done);
                return None;
            }
            Op::Jal => {
                self.out.set(instruction.rd, pc + 4);
                return Some(instruction.immediate);
            }
            Op::Jalr => {
                self.jump_indirectly(pc, instruction, done + 1);
                return None;
            }
            Op::Beq | Op::Bne | Op::Blt | Op::Bge | Op::Bltu | Op::Bgeu => {
                return Some(self.branch(pc, instruction, done + 1));
            }
            Op::Lb | Op::Lh | Op::Lw | Op::Lbu | Op::Lhu => self.load_or_store(pc, instruction, done, true),
            Op::Sb | Op::Sh | Op::Sw => self.load_or_store(pc, instruction, done, false),
            _ => self.out.compute(instruction),
        }
        Some(pc + 4)
    }

    fn detour(&mut self, detour: Detour) -> DynamicLabel {
        let label = self.out.assembler.new_dynamic_label();
        self.detours.push((label, detour));
        label
    }

    fn branch(&mut self, pc: u32, instruction: Instruction, done: i32) -> u32 {
        let seen = self.profile.at(pc);
        let mostly_jumps = seen.jumps > seen.runs / 2;
        let (likely, target) =
            if mostly_jumps { (instruction.immediate, pc + 4) } else { (pc + 4, instruction.immediate) };
        let rare = self.detour(Detour::Branch { target, done });
        self.out.compare(instruction.rs1, instruction.rs2);
        match (instruction.op, mostly_jumps) {
            (Op::Beq, false) | (Op::Bne, true) => x86!(self.out; je =>rare),
            (Op::Bne, false) | (Op::Beq, true) => x86!(self.out; jne =>rare),
            (Op::Blt, false) | (Op::Bge, true) => x86!(self.out; jl =>rare),
            (Op::Bge, false) | (Op::Blt, true) => x86!(self.out; jge =>rare),
            (Op::Bltu, false) | (Op::Bgeu, true) => x86!(self.out; jb =>rare),
            _ => x86!(self.out; jae =>rare),
        }
        likely
    }

    fn jump_indirectly(&mut self, pc: u32, Instruction { rd, rs1, immediate, .. }: Instruction, done: i32) {
        self.out.add(ECX, rs1, immediate.wrapping_sub(map::IMAGE));
        self.out.set(rd, pc + 4);
        x86!(self.out
            ; and ecx, -2; ror ecx, 2
            ; sub r13, done; js >leave
            ; cmp ecx, self.code_words; jae >leave
            ; mov eax, [r14 + rcx * 4 + code::TABLE]; add rax, r14; jmp rax
            ; leave:
        );
        self.out.jump_to(code::LEAVE_FOR_WORD);
    }

    /// Goes on in the trace for `target`, once there is one and while there is fuel.
    fn exit(&mut self, target: u32, done: i32) {
        x86!(self.out; sub r13, done; jns >unlinked; unlinked:);
        self.exits.push((target, self.out.offset()));
        x86!(self.out; mov eax, target as i32);
        self.out.jump_to(code::LEAVE);
    }

    fn leave_to_interpreter(&mut self, pc: u32, done: i32) {
        x86!(self.out; sub r13, done; mov eax, pc as i32);
        self.out.jump_to(code::INTERPRET);
    }

    fn load_or_store(&mut self, pc: u32, instruction: Instruction, done: i32, is_load: bool) {
        let parameters = Region {
            start: map::PARAMETERS,
            bytes: PARAMETER_BYTES as u32,
            offset: offset_of!(State, parameters) as i32,
        };
        let (expected, other) = match self.profile.at(pc).address() {
            map::PARAMETERS.. => (parameters, None),
            ..map::SCRATCHPAD if is_load => (self.image, Some(self.scratchpad)),
            _ => (self.scratchpad, is_load.then_some(self.image)),
        };
        let back = self.out.assembler.new_dynamic_label();
        let elsewhere =
            self.detour(Detour::Access { pc, done, instruction, other: other.map(|other| (other, back)) });
        self.access(instruction, expected, elsewhere);
        x86!(self.out; =>back);
    }

    /// Makes an access if all its bytes are in `region`, and otherwise changes nothing.
    fn access(
        &mut self,
        Instruction { op, rd, rs1, rs2, immediate }: Instruction,
        region: Region,
        outside: DynamicLabel,
    ) {
        let bytes = match op {
            Op::Lw | Op::Sw => 4,
            Op::Lh | Op::Lhu | Op::Sh => 2,
            _ => 1,
        };
        self.out.add(EAX, rs1, immediate.wrapping_sub(region.start));
        x86!(self.out; cmp eax, (region.bytes - bytes) as i32; ja =>outside);
        let base = if region == self.image { super::emitter::SHARED } else { super::emitter::CORE };
        let (offset, result) = (region.offset, Emitter::home(rd, EAX));
        let is_store = matches!(op, Op::Sb | Op::Sh | Op::Sw);
        if is_store && self.journals && region == self.scratchpad {
            let next = offset_of!(State, journal) as i32;
            x86!(self.out
                ; mov rcx, [r15 + next]
                ; mov [rcx + offset_of!(Entry, offset) as i32], eax
                ; mov BYTE [rcx + offset_of!(Entry, length) as i32], bytes as i8
                ; movd xmm0, [r15 + rax + offset]
                ; movd [rcx + offset_of!(Entry, bytes) as i32], xmm0
                ; add QWORD [r15 + next], size_of::<Entry>() as i32
            );
        }
        let value = if is_store { self.out.read(rs2, ECX) } else { ECX };
        match op {
            Op::Lb => x86!(self.out; movsx Rd(result), BYTE [Rq(base) + rax + offset]),
            Op::Lbu => x86!(self.out; movzx Rd(result), BYTE [Rq(base) + rax + offset]),
            Op::Lh => x86!(self.out; movsx Rd(result), WORD [Rq(base) + rax + offset]),
            Op::Lhu => x86!(self.out; movzx Rd(result), WORD [Rq(base) + rax + offset]),
            Op::Lw => x86!(self.out; mov Rd(result), [Rq(base) + rax + offset]),
            Op::Sb => x86!(self.out; mov [Rq(base) + rax + offset], Rb(value)),
            Op::Sh => x86!(self.out; mov [Rq(base) + rax + offset], Rw(value)),
            _ => x86!(self.out; mov [Rq(base) + rax + offset], Rd(value)),
        }
        self.out.write(rd, result);
    }

    fn finish(mut self) -> Trace {
        for (label, detour) in std::mem::take(&mut self.detours) {
            x86!(self.out; =>label);
            match detour {
                Detour::Interpret { pc, done } => self.leave_to_interpreter(pc, done),
                Detour::Branch { target, done } => self.exit(target, done),
                Detour::Access { pc, done, instruction, other } => {
                    if let Some((region, back)) = other {
                        let outside = self.out.assembler.new_dynamic_label();
                        self.access(instruction, region, outside);
                        x86!(self.out; jmp =>back; =>outside);
                    }
                    self.leave_to_interpreter(pc, done);
                }
            }
        }
        Trace { bytes: self.out.finish(), exits: self.exits }
    }
}
