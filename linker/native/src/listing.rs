//! A program's machine code, for people.

use crate::asm::{Instruction, Target};
use crate::generate::generate;
use crate::method::Method;
use crate::program::{Program, Records};
use crate::routines::Routine;
use rookery_abi::board::map;
use rookery_abi::program::{Header, Preamble};

pub struct Line {
    pub pointer: u32,
    pub text: String,
    /// The instruction of register code that it belongs to. None out of line.
    pub code: Option<u32>,
    /// The code address of the method that it calls.
    pub callee: Option<u32>,
}

/// With its tables.
pub fn machine_code_bytes(program: &[u8]) -> usize {
    let header = program.get(..size_of::<Header>()).map(bytemuck::pod_read_unaligned::<Header>);
    header
        .map(|it| it.machine_code.enter as usize)
        .filter(|&start| start != 0)
        .map_or(0, |start| program.len().saturating_sub(start))
}

pub struct Disassembler<'a>(Program<'a>);

impl<'a> Disassembler<'a> {
    pub fn new(program: &'a [u8]) -> Disassembler<'a> {
        Disassembler(Program::new(program))
    }

    /// The words of the method that starts at a code address; none if it is only interpreted. A program does not
    /// say which word is what, so the method is compiled again to learn that.
    pub fn lines(&self, code: u32) -> Vec<Line> {
        let (program, Records(bytes)) = (&self.0, self.0.records);
        let start = program.records.read::<Preamble>(code - size_of::<Preamble>() as u32).machine_code;
        let method = program.method_at(code).and_then(|number| Method::analyse(program, number));
        let is_compiled = program.records.read::<u16>(code) & rookery_abi::isa::ENTRY != 0;
        let Some(method) = method.filter(|_| is_compiled) else { return Vec::new() };
        let assembled = generate(program, &method, true).assembled;
        let line = |at: u32| {
            let pointer = start + 4 * at;
            let word: u32 = Records(bytes).read(pointer - map::PROGRAM);
            let instruction =
                Instruction::decode(word).filter(|_| assembled.data.binary_search(&at).is_err());
            let mut text = instruction.map_or_else(|| format!(".word {word:#x}"), |it| it.text(pointer));
            let mut callee = None;
            match assembled.calls.binary_search_by_key(&at, |call| call.0).map(|call| assembled.calls[call].2)
            {
                Ok(Target::Routine(number)) => {
                    text.extend(Routine::all().nth(number.into()).map(|it| format!(" <{it:?}>")))
                }
                Ok(Target::Method(code)) => callee = Some(code),
                Err(_) => {}
            }
            let mark = assembled.marks[..assembled.marks.partition_point(|mark| mark.0 <= at)].last();
            Line { pointer, text, code: mark.map(|mark| mark.1).filter(|&code| code != 0), callee }
        };
        (0..assembled.words.len() as u32).map(line).collect()
    }
}
