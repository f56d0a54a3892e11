//! Reads register code by the instruction table, and takes fused instructions apart.

use super::{Operation, Slot, Slots, Value};
use crate::program::{Program, Records};
use rookery_abi::access::{self, Kind};
use rookery_abi::isa::Opcode::{self, *};
use rookery_abi::isa::OperandKind;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

pub fn decode(program: &Program, code: Range<u32>) -> Vec<Operation> {
    let (mut operations, mut address) = (Vec::with_capacity(code.len() / 6), code.start);
    while address < code.end {
        let whole = read(program.records, address);
        address = whole.following;
        match whole.opcode.parts() {
            Some((first, second, input)) => split_fused(whole, first, second, input, &mut operations),
            None => split_branch(whole, &mut operations),
        }
    }
    operations
}

fn slot(register: i32) -> Slot {
    (register / 4) as Slot
}

fn words(register: i32, count: u8) -> impl Iterator<Item = Value> {
    (0..count).map(move |word| Value::Slot(slot(register) + word))
}

fn read(records: Records, address: u32) -> Operation {
    let opcode = Opcode::from_stored(records.read(address)).expect("the compiler wrote this code");
    let (inputs, constants, targets, needs, live_after) = Default::default();
    let following = address + opcode.bytes() as u32;
    let mut it = Operation {
        opcode,
        address,
        following,
        inputs,
        constants,
        targets,
        output: 0,
        outputs: 0,
        needs,
        live_after,
    };
    let mut count = 0;
    for operand in opcode.operands() {
        let value = operand.read(&records.0[address as usize..]);
        match operand.kind {
            OperandKind::In => it.inputs.extend(words(value, 1)),
            OperandKind::In64 => it.inputs.extend(words(value, 2)),
            OperandKind::InOut => {
                it.inputs.extend(words(value, 1));
                (it.output, it.outputs) = (slot(value), 1);
            }
            OperandKind::Out | OperandKind::Out64 if it.is_call() || opcode == CallNative => {
                it.output = slot(value)
            }
            OperandKind::Out => (it.output, it.outputs) = (slot(value), 1),
            OperandKind::Out64 => (it.output, it.outputs) = (slot(value), 2),
            OperandKind::Target => it.targets.push(address.wrapping_add_signed(value)),
            _ => match operand.name {
                "count" => count = value as u32,
                "results" => it.outputs = value as u8,
                "frame" => {}
                _ => it.constants.push(value),
            },
        }
    }
    match opcode {
        TableSwitch | LookupSwitch => read_cases(records, &mut it, count),
        GetVolatile | PutVolatile | Access => widen_by_kind(&mut it),
        _ => {
            let registers = (0..count).map(|word| records.read::<u16>(following + 2 * word));
            it.inputs.extend(registers.map(|register| Value::Slot(slot(register.into()))));
            it.following += (2 * count).next_multiple_of(4);
        }
    }
    it
}

/// Leaves a key for each target but the first, which is the default.
fn read_cases(records: Records, switch: &mut Operation, count: u32) {
    let low = switch.constants.pop();
    let mut next = || {
        switch.following += 4;
        records.read::<i32>(switch.following - 4)
    };
    for case in 0..count as i32 {
        let key = low.map_or_else(&mut next, |low| low + case);
        let target = switch.address.wrapping_add_signed(next());
        if target != switch.targets[0] {
            switch.constants.push(key);
            switch.targets.push(target);
        }
    }
}

/// These rows say in a constant how wide their registers are, and which of them they use.
fn widen_by_kind(it: &mut Operation) {
    let kind = it.constants.last().and_then(|&kind| Kind::from_repr(kind as u8)).expect("a known kind");
    let width = if kind == Kind::I64 { 2 } else { 1 };
    let whole = |input: Value, is_used: bool| {
        words(4 * i32::from(input.slot().unwrap_or(0)), width * u8::from(is_used))
    };
    match (it.opcode, &it.inputs[..]) {
        (PutVolatile, &[value, object]) => it.inputs = whole(value, true).chain([object]).collect(),
        (Access, &[object, offset, value, expected]) => {
            let operation = access::Operation::from_repr(it.constants[0] as u8).expect("a known operation");
            let operands = whole(value, operation.writes()).chain(whole(expected, operation.compares()));
            it.inputs = [object, offset].into_iter().chain(operands).collect();
            it.outputs =
                u8::from(operation.reads()) + u8::from(operation.reads() && operation.yields_long(kind));
        }
        _ => it.outputs = width,
    }
}

/// How many words of registers a row reads and writes, and how many constants it has.
fn arity(opcode: Opcode) -> (usize, u8, usize) {
    opcode.operands().iter().fold((0, 0, 0), |(inputs, outputs, constants), operand| match operand.kind {
        OperandKind::In => (inputs + 1, outputs, constants),
        OperandKind::In64 => (inputs + 2, outputs, constants),
        OperandKind::Out => (inputs, 1, constants),
        OperandKind::Out64 => (inputs, 2, constants),
        _ => (inputs, outputs, constants + 1),
    })
}

fn split_fused(mut whole: Operation, first: Opcode, second: Opcode, input: usize, into: &mut Vec<Operation>) {
    let (inputs, outputs, constants) = arity(first);
    let first = Operation {
        opcode: first,
        inputs: whole.inputs.drain(..inputs).collect(),
        constants: whole.constants.drain(..constants).collect(),
        output: Slots::TEMPORARY,
        outputs,
        ..whole.clone()
    };
    let result: SmallVec<[Value; 2]> = match first.opcode {
        Const => smallvec![Value::Constant(first.constants[0])],
        _ => (0..outputs).map(|word| Value::Slot(Slots::TEMPORARY + word)).collect(),
    };
    whole.opcode = second;
    whole.inputs.insert_from_slice(if input == 0 { 0 } else { whole.inputs.len() }, &result);
    if whole.may_exit() {
        whole.needs = first.reads();
    }
    into.extend((first.opcode != Const).then_some(first));
    into.push(whole);
}

/// A fused branch is an instruction that writes its result, and then a test of that.
fn split_branch(mut whole: Operation, into: &mut Vec<Operation>) {
    let (first, test, is_mirrored) = match whole.opcode {
        StepIfLt => (AddImm, IfLt, false),
        StepIfLe => (AddImm, IfLe, false),
        StepIfGt => (AddImm, IfLt, true),
        StepIfGe => (AddImm, IfLe, true),
        StepIfLtImm => (AddImm, IfLtImm, false),
        StepIfGtImm => (AddImm, IfGtImm, false),
        AndImmIfZero => (AndImm, IfZero, false),
        AndImmIfNonZero => (AndImm, IfNonZero, false),
        GetI8IfZero => (GetI8, IfZero, false),
        GetI8IfNonZero => (GetI8, IfNonZero, false),
        Get32IfZero => (Get32, IfZero, false),
        Get32IfNonZero => (Get32, IfNonZero, false),
        InstanceOfIfZero => (InstanceOf, IfZero, false),
        InstanceOfIfNonZero => (InstanceOf, IfNonZero, false),
        _ => return into.push(whole),
    };
    into.push(Operation {
        opcode: first,
        inputs: whole.inputs.drain(..1).collect(),
        constants: whole.constants.drain(..1).collect(),
        targets: SmallVec::new(),
        ..whole.clone()
    });
    whole.inputs.insert(usize::from(is_mirrored), Value::Slot(whole.output));
    into.push(Operation { opcode: test, outputs: 0, ..whole });
}
