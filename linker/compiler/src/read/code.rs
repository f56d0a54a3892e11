//! A `Code` attribute into the model.

use super::pool::Pool;
use super::{decode, malformed, subroutines};
use crate::Error;
use crate::model::{Catch, Code, Label, NO_LINE};
use noak::reader::attributes::{self, RawInstruction as Raw};

const MAX_CODE_BYTES: u32 = 65535;

pub fn read<'a>(raw: &attributes::Code<'a>, pool: &mut Pool<'_, 'a>) -> Result<Code, Error> {
    let mut code = Code::default();
    let mut offsets = Vec::new();
    let mut notes = subroutines::Notes::default();
    for instruction in raw.raw_instructions() {
        let (at, instruction) = instruction?;
        if matches!(instruction, Raw::FALoad | Raw::DALoad | Raw::FAStore | Raw::DAStore) {
            code.floating_accesses.push(offsets.len() as Label);
        }
        let (insn, note) = decode::decode(instruction, at.as_u32(), pool)?;
        notes.extend(note.map(|note| (offsets.len() as Label, note)));
        offsets.push(at.as_u32());
        code.insns.push(insn);
    }
    let Some(&last @ ..MAX_CODE_BYTES) = offsets.last() else {
        return malformed("a method's code is empty or longer than 65535 bytes");
    };
    if code.locals() > raw.max_locals().into() {
        return malformed("a method uses more locals than it declares");
    }
    let label = |offset: u32| match offsets.binary_search(&offset) {
        Ok(index) => Ok(index as Label),
        Err(_) => malformed(format!("no instruction starts at offset {offset}")),
    };
    for target in code.insns.iter_mut().flat_map(|insn| insn.labels_mut()) {
        *target = label(*target)?;
    }
    for entry in raw.exception_handlers() {
        let end = entry.end().as_u32();
        code.catches.push(Catch {
            start: label(entry.start().as_u32())?,
            end: if end > last { offsets.len() as Label } else { label(end)? },
            handler: label(entry.handler().as_u32())?,
            class: entry.catch_type().map(|index| pool.class(index)).transpose()?,
        });
    }
    if code.catches.iter().any(|catch| catch.start >= catch.end) {
        return malformed("an exception handler covers no code");
    }
    code.lines = lines(raw, pool, &offsets)?;
    if notes.is_empty() { Ok(code) } else { subroutines::expand(&code, &notes) }
}

fn lines<'a>(raw: &attributes::Code<'a>, pool: &Pool<'_, 'a>, offsets: &[u32]) -> Result<Vec<i32>, Error> {
    let mut starts: Vec<(u32, i32)> = Vec::new();
    // Read from the bytes: noak 0.7 takes each entry's 16-bit start for 32 bits.
    for table in pool.attributes(raw.attributes(), &["LineNumberTable"])? {
        let entries = table.content().get(2..).unwrap_or_default().as_chunks().0;
        starts.extend(entries.iter().map(|&[a, b, c, d]| {
            (u32::from(u16::from_be_bytes([a, b])), i32::from(u16::from_be_bytes([c, d])))
        }));
    }
    starts.sort_by_key(|entry| entry.0);
    let line = |&offset: &u32| match starts.partition_point(|entry| entry.0 < offset) {
        next if starts.get(next).is_some_and(|entry| entry.0 == offset) => starts[next].1,
        0 => NO_LINE,
        next => starts[next - 1].1,
    };
    Ok(offsets.iter().map(line).collect())
}
