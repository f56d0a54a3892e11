//! The conversions that `ireturn`, `putfield`, `putstatic` and `bastore` make by themselves (JVMS 6.5).
//!
//! To the verifier a boolean, byte, char or short is any int. javac converts before it returns or stores one, so
//! a conversion is added only where the value is not seen to fit. An argument is never seen to: calls do not convert.

use crate::blocks::Blocks;
use crate::model::{Code, Constant, FieldOp, Insn, Kind, parameters, return_type};
use rookery_abi::access;
use rookery_abi::isa::Opcode;
use smallvec::SmallVec;
use std::collections::{BTreeMap, BTreeSet};

bitflags::bitflags! {
    /// What holds of a slot on every path.
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Facts: u8 {
        const FITS_BOOLEAN = 1;
        const FITS_BYTE = 1 << 1;
        const FITS_CHAR = 1 << 2;
        const FITS_SHORT = 1 << 3;
        /// Its type is no array of booleans, of any dimension. Verified code cannot pass one kind of array for
        /// another, so this tells what a `bastore` stores.
        const NO_BOOLEANS = 1 << 4;
    }
}

impl Facts {
    const USUAL: Facts = Facts::NO_BOOLEANS;

    fn of_type(descriptor: &str) -> Facts {
        match descriptor {
            "Z" => Facts::all(),
            "B" => Facts::USUAL | Facts::FITS_BYTE | Facts::FITS_SHORT,
            "C" => Facts::USUAL | Facts::FITS_CHAR,
            "S" => Facts::USUAL | Facts::FITS_SHORT,
            _ => Facts::of_class(descriptor),
        }
    }

    fn of_class(name: &str) -> Facts {
        if name.ends_with("[Z") { Facts::empty() } else { Facts::USUAL }
    }

    fn of_int(value: i32) -> Facts {
        let fitting = ["Z", "B", "C", "S"].into_iter().filter(|it| narrowed(value, it) == value);
        fitting.map(Facts::of_type).fold(Facts::USUAL, Facts::union)
    }
}

/// What a variable of this type holds once `value` has been stored in it.
pub(crate) fn narrowed(value: i32, descriptor: &str) -> i32 {
    match descriptor {
        "Z" => value & 1,
        "B" => (value as i8).into(),
        "C" => (value as u16).into(),
        "S" => (value as i16).into(),
        _ => value,
    }
}

/// The instruction that converts to a type, and the fact that makes it needless.
fn conversion(descriptor: &str) -> Option<(Insn, Facts)> {
    match descriptor {
        "Z" => Some((Insn::ComputeWith(Opcode::AndImm, 1), Facts::FITS_BOOLEAN)),
        "B" => Some((Insn::Compute(Opcode::IntToByte), Facts::FITS_BYTE)),
        "C" => Some((Insn::ComputeWith(Opcode::AndImm, 0xFFFF), Facts::FITS_CHAR)),
        "S" => Some((Insn::Compute(Opcode::IntToShort), Facts::FITS_SHORT)),
        _ => None,
    }
}

/// The conversion that an instruction may need, in a method with this result. Stores into objects cut a value
/// to their size anyway, but a static final takes a whole word.
fn conversion_for(insn: &Insn, result: &str) -> Option<(Insn, Facts)> {
    match insn {
        Insn::Return(Some(Kind::Word)) => conversion(result),
        Insn::Field(FieldOp::PutStatic, field) => conversion(&field.descriptor),
        Insn::Field(FieldOp::Put, field) if &*field.descriptor == "Z" => conversion("Z"),
        Insn::ArrayStore(access::Kind::I8) => conversion("Z"),
        _ => None,
    }
}

#[derive(Clone, PartialEq)]
struct State {
    /// Only those that are not as usual.
    locals: BTreeMap<u16, Facts>,
    stack: Vec<Facts>,
}

impl State {
    fn local(&self, local: u16) -> Facts {
        self.locals.get(&local).copied().unwrap_or(Facts::USUAL)
    }

    fn set_local(&mut self, local: u16, facts: Facts) {
        _ = if facts == Facts::USUAL { self.locals.remove(&local) } else { self.locals.insert(local, facts) };
    }

    fn meet(&self, other: &State) -> State {
        let stack = self.stack.iter().zip(&other.stack).map(|(&a, &b)| a & b).collect();
        let mut both = State { locals: BTreeMap::new(), stack };
        for &local in self.locals.keys().chain(other.locals.keys()) {
            both.set_local(local, self.local(local) & other.local(local));
        }
        both
    }

    /// Returns the instruction's operands, from the deepest; `None` if the stack lacks them.
    fn step(&mut self, insn: &Insn) -> Option<SmallVec<[Facts; 8]>> {
        insn.shuffle(&mut self.stack);
        let signature = insn.signature();
        let below = self.stack.len().checked_sub(signature.popped_words())?;
        let inputs: SmallVec<[Facts; 8]> = self.stack.drain(below..).collect();
        match *insn {
            Insn::Store(_, local) => self.set_local(local, inputs[0]),
            Insn::Increment(local, _) => self.set_local(local, Facts::USUAL),
            _ => {}
        }
        let result = match insn {
            Insn::Push(Constant::Int(value)) => Facts::of_int(*value),
            Insn::Load(_, local) => self.local(*local),
            Insn::Field(_, field) => Facts::of_type(&field.descriptor),
            Insn::Invoke(_, method) => Facts::of_type(return_type(&method.descriptor)),
            Insn::InvokeDynamic(site) => Facts::of_type(return_type(&site.descriptor)),
            Insn::NewArray(class) | Insn::MultiNewArray(class, _) | Insn::CheckCast(class) => {
                Facts::of_class(class)
            }
            Insn::ArrayLoad(access::Kind::Ref) => inputs[0],
            Insn::ArrayLoad(access::Kind::I8) if !inputs[0].contains(Facts::NO_BOOLEANS) => {
                Facts::of_type("Z")
            }
            Insn::InstanceOf(_) => Facts::of_type("Z"),
            Insn::ArrayLoad(access::Kind::I8) | Insn::Compute(Opcode::IntToByte) => Facts::of_type("B"),
            Insn::ArrayLoad(access::Kind::I16) | Insn::Compute(Opcode::IntToShort) => Facts::of_type("S"),
            Insn::ArrayLoad(access::Kind::U16) | Insn::ComputeWith(Opcode::AndImm, 0xFFFF) => {
                Facts::of_type("C")
            }
            Insn::Compute(Opcode::And | Opcode::Or | Opcode::Xor) => inputs[0] & inputs[1],
            _ => Facts::USUAL,
        };
        self.stack.extend(std::iter::repeat_n(result, signature.pushes.map_or(0, Kind::words)));
        Some(inputs)
    }
}

/// Adds the conversions to the code of a method, as read from a class file.
pub fn narrow(code: &mut Code, descriptor: &str, is_static: bool) {
    let result = return_type(descriptor);
    if code.insns.iter().all(|insn| conversion_for(insn, result).is_none()) {
        return;
    }
    let (mut first, mut local) =
        (State { locals: BTreeMap::new(), stack: Vec::new() }, u16::from(!is_static));
    for parameter in parameters(descriptor) {
        first.set_local(local, Facts::of_class(parameter));
        local += Kind::of(parameter).map_or(0, Kind::words) as u16;
    }
    // Code that cannot be followed is for the translation to refuse.
    if let Some(mut needed) = needed(code, first, result).filter(|needed| !needed.is_empty()) {
        code.edit(|at, _| (needed.remove(&at).into_iter().collect(), true));
    }
}

/// The conversions, by the instruction that each goes before.
fn needed(code: &Code, first: State, result: &str) -> Option<BTreeMap<usize, Insn>> {
    let blocks = Blocks::new(code).ok()?;
    let mut entries = vec![None; blocks.count()];
    *entries.first_mut()? = Some(first);
    let (mut pending, mut needed) = (BTreeSet::from([0]), BTreeMap::new());
    while let Some(block) = pending.pop_first() {
        let mut state: State = entries[block].clone()?;
        let mut flow = |to: usize, state: &State| {
            let entry = entries.get_mut(to)?;
            let met = Some(entry.as_ref().map_or_else(|| state.clone(), |known| known.meet(state)));
            if *entry != met {
                *entry = met;
                pending.insert(to);
            }
            Some(())
        };
        let range = blocks.range(block);
        for at in range.clone() {
            if at == range.start || matches!(code.insns[at - 1], Insn::Store(..) | Insn::Increment(..)) {
                for handler in blocks.handlers(code, block) {
                    flow(handler, &State { locals: state.locals.clone(), stack: vec![Facts::USUAL] })?;
                }
            }
            let (insn, inputs) = (&code.insns[at], state.step(&code.insns[at])?);
            let stores_byte = matches!(insn, Insn::ArrayStore(_)) && inputs[0].contains(Facts::NO_BOOLEANS);
            if let Some((conversion, fits)) = conversion_for(insn, result)
                && !stores_byte
                && !inputs.last()?.contains(fits)
            {
                needed.insert(at, conversion);
            }
        }
        blocks.successors(code, block).try_for_each(|next| flow(next, &state))?;
    }
    Some(needed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Condition;

    fn added(descriptor: &str, insns: &[Insn]) -> usize {
        let mut code = Code::new(insns.into());
        narrow(&mut code, descriptor, true);
        code.insns.len() - insns.len()
    }

    #[test]
    fn only_what_may_not_fit_costs_an_instruction() {
        let (int, argument) = (|value| Insn::Push(Constant::Int(value)), Insn::Load(Kind::Word, 0));
        let choice = |other| {
            let test = Insn::If(Kind::Word, Condition::Eq, 4);
            [argument.clone(), test, int(0), Insn::Goto(5), int(other), Insn::Return(Some(Kind::Word))]
        };
        assert_eq!([added("(I)Z", &choice(1)), added("(I)Z", &choice(2))], [0, 1]);
        let store = Insn::ArrayStore(access::Kind::I8);
        let store = [Insn::Load(Kind::Ref, 1), int(0), argument, store, Insn::Return(None)];
        assert_eq!([added("(I[B)V", &store), added("(I[Z)V", &store)], [0, 1]);
    }
}
