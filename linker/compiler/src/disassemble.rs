//! Register code as text.

use rookery_abi::isa::{Opcode, OperandKind};
use rookery_abi::natives::Native;

/// The address and text of each instruction in `code`, which starts at `address`. Register `rN` is the
/// frame's word `N`. Stops, with a last line that says so, at bytes that are no instruction.
pub fn disassemble(code: &[u8], address: u32) -> Vec<(u32, String)> {
    let mut lines = Vec::new();
    let mut offset = 0;
    while offset < code.len() {
        let at = address.wrapping_add(offset as u32);
        let (text, bytes) = instruction(&code[offset..], at, &mut Vec::new())
            .unwrap_or(("(not an instruction)".into(), code.len()));
        lines.push((at, text));
        offset += bytes;
    }
    lines
}

/// The address and opcode of each instruction in `code`, with the addresses of those that may run next
/// unless it throws.
pub fn control_flow(code: &[u8], address: u32) -> Vec<(u32, Opcode, Vec<u32>)> {
    use Opcode::*;
    let mut offset = 0;
    let step = || {
        let (rest, at, mut next) = (code.get(offset..)?, address.wrapping_add(offset as u32), Vec::new());
        let opcode = Opcode::from_stored(u16::from_le_bytes(*rest.first_chunk()?))?;
        offset += instruction(rest, at, &mut next)?.1;
        match opcode {
            Jump | TableSwitch | LookupSwitch | Throw => {}
            Return | Return32 | Return64 | ConstReturn32 | EndThread => {}
            _ => next.push(address.wrapping_add(offset as u32)),
        }
        Some((at, opcode, next))
    };
    std::iter::from_fn(step).collect()
}

fn instruction(code: &[u8], at: u32, targets: &mut Vec<u32>) -> Option<(String, usize)> {
    let opcode = Opcode::from_stored(u16::from_le_bytes(*code.first_chunk()?))?;
    let (fixed, rest) = code.split_at_checked(opcode.bytes())?;
    let register = |offset: i32| format!("r{}", offset / 4);
    let mut target = |offset: i32| {
        targets.push(at.wrapping_add_signed(offset));
        format!("{:#x}", at.wrapping_add_signed(offset))
    };
    let mut text = format!("{opcode:?}");
    let (mut count, mut low) = (0, 0);
    for operand in opcode.operands() {
        use OperandKind::*;
        let value = operand.read(fixed);
        let shown = match (operand.kind, operand.name) {
            (_, "count") => {
                count = usize::try_from(value).ok()?;
                continue;
            }
            (_, "frame" | "results") => continue,
            (_, "native") => Native::from_repr(value as u16)?.name().into(),
            (In | In64 | Out | Out64 | InOut, _) => register(value),
            (Target, _) => target(value),
            (Class | Code, _) => format!("{value:#x}"),
            (Byte | Offset | Short | Imm, _) => value.to_string(),
        };
        low = if operand.name == "low" { value } else { low };
        text += &format!(" {}={shown}", operand.name);
    }
    let entry_bytes = match opcode {
        Opcode::TableSwitch => 4,
        Opcode::LookupSwitch => 8,
        _ => 2,
    };
    let tail = rest.get(..count.checked_mul(entry_bytes)?)?;
    let entries = tail.chunks(entry_bytes).enumerate().map(|(index, entry)| match entry.as_chunks().0 {
        [to] => format!("{}: {}", low.wrapping_add(index as i32), target(i32::from_le_bytes(*to))),
        [key, to] => format!("{}: {}", i32::from_le_bytes(*key), target(i32::from_le_bytes(*to))),
        _ => register(u16::from_le_bytes([entry[0], entry[1]]).into()),
    });
    if count > 0 {
        text += &format!(" ({})", entries.collect::<Vec<_>>().join(", "));
    }
    Some((text, fixed.len() + tail.len().next_multiple_of(4)))
}
