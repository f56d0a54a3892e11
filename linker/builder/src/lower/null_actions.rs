//! What a `NullPointerException` says that its instruction could not do.
//!
//! The compiler carries a line from each instruction to its position in the image. A line has 16 bits, so those
//! above it carry the instruction's index too.

use crate::names::{CONSTRUCTOR, binary_name, source_name};
use rookery_abi::access;
use rookery_compiler::model::{Code, FieldOp, Insn, Invoke, NO_LINE, parameters};

const LINE_BITS: u32 = 16;

fn may_meet_null(insn: &Insn) -> bool {
    match insn {
        Insn::Invoke(how, called) => *how != Invoke::Static && *called.name != *CONSTRUCTOR,
        Insn::Field(op, _) => matches!(op, FieldOp::Get | FieldOp::Put),
        Insn::ArrayLoad(_) | Insn::ArrayStore(_) | Insn::ArrayLength => true,
        _ => matches!(insn, Insn::Throw | Insn::MonitorEnter),
    }
}

/// For code as the class file has it.
pub fn mark(code: &mut Code) {
    for (number, (insn, line)) in (1..i32::from(i16::MAX)).zip(code.insns.iter().zip(&mut code.lines)) {
        if may_meet_null(insn) {
            *line = number << LINE_BITS | i32::from(*line as u16);
        }
    }
}

/// The line itself, and the index of the instruction if that was marked.
pub fn split_line(line: i32) -> (i32, Option<usize>) {
    match (line >> LINE_BITS, line as u16) {
        (..=0, _) => (line, None),
        (number, u16::MAX) => (NO_LINE, Some(number as usize - 1)),
        (number, line) => (line.into(), Some(number as usize - 1)),
    }
}

/// In HotSpot's words, from after "Cannot".
pub fn null_action(code: &Code, at: usize) -> String {
    let element = |kind| match (kind, code.floating_accesses.contains(&(at as u32))) {
        (access::Kind::I8, _) => "byte/boolean",
        (access::Kind::I16, _) => "short",
        (access::Kind::U16, _) => "char",
        (access::Kind::I32, false) => "int",
        (access::Kind::I32, true) => "float",
        (access::Kind::I64, false) => "long",
        (access::Kind::I64, true) => "double",
        (access::Kind::Ref, _) => "object",
    };
    match &code.insns[at] {
        Insn::Invoke(_, called) => {
            let owner = match binary_name(&called.class) {
                name if name == "java.lang.Object" || name == "java.lang.String" => shortened(name),
                name => name,
            };
            let types: Vec<_> = parameters(&called.descriptor).map(source_name).map(shortened).collect();
            format!("invoke \"{owner}.{}({})\"", called.name, types.join(", "))
        }
        Insn::Field(FieldOp::Get, field) => format!("read field \"{}\"", field.name),
        Insn::Field(_, field) => format!("assign field \"{}\"", field.name),
        Insn::ArrayLoad(kind) => format!("load from {} array", element(*kind)),
        Insn::ArrayStore(kind) => format!("store to {} array", element(*kind)),
        Insn::ArrayLength => "read the array length".into(),
        Insn::Throw => "throw exception".into(),
        _ => "enter synchronized block".into(),
    }
}

fn shortened(name: String) -> String {
    let is_short = name.starts_with("java.lang.Object") || name.starts_with("java.lang.String");
    if is_short { name["java.lang.".len()..].into() } else { name }
}
