//! What an instruction is about to touch.

use super::{Access, Intent, Steered};
use crate::frames::Tenure;
use crate::threads::monitors::holds;
use alloc::format;
use alloc::vec::Vec;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::isa::{ENTRY, OPCODE_STRIDE, Opcode, Operand, OperandKind, layout};
use rookery_abi::message::Variable;
use rookery_abi::natives::Native;
use rookery_abi::object::{Ref, statics};
use rookery_kernel::Board;

pub enum Decoded {
    Intent(Intent),
    /// An access that no other thread can notice.
    Private,
    /// Anything else of that sort, which is for the full tier.
    Other,
    /// It has been carried out.
    Done,
}

/// Where an opcode has the operands that say what it touches.
#[derive(Clone, Copy)]
pub enum Form {
    Plain { kind: Kind, holder: Operand, place: Place, value: Option<Operand> },
    Class { statics: Operand },
    Special(Opcode),
}

#[derive(Clone, Copy)]
pub enum Place {
    Field { offset: Operand },
    Element { index: Operand, bias: Option<Operand> },
}

/// What follows `Get`, `Put`, `Load` or `Store` in the name of a plain access, fused or not.
const WIDTHS: [(&str, Kind); 8] = [
    ("I8", Kind::I8),
    ("8", Kind::I8),
    ("I16", Kind::I16),
    ("16", Kind::I16),
    ("U16", Kind::U16),
    ("32", Kind::I32),
    ("64", Kind::I64),
    ("Ref", Kind::Ref),
];

impl Form {
    pub fn all() -> Vec<Form> {
        Opcode::ALL.iter().map(|&opcode| Form::of(opcode).unwrap_or(Form::Special(opcode))).collect()
    }

    fn of(opcode: Opcode) -> Option<Form> {
        let operand = |name| opcode.operands().iter().find(|operand| operand.name == name).copied();
        if let Some(statics) = operand("statics") {
            return Some(Form::Class { statics });
        }
        let name = format!("{opcode:?}");
        let (_, rest) = ["Get", "Put", "Load", "Store"].iter().find_map(|verb| name.split_once(verb))?;
        let &(_, kind) = WIDTHS.iter().find(|(width, _)| rest.starts_with(width))?;
        let (holder, place) = match operand("array") {
            Some(array) => (array, Place::Element { index: operand("index")?, bias: operand("bias") }),
            None => (operand("object")?, Place::Field { offset: operand("offset")? }),
        };
        Some(Form::Plain { kind, holder, place, value: operand("value") })
    }
}

impl<B: Board> Steered<B> {
    pub(super) fn decode(&mut self) -> Decoded {
        match self.forms[usize::from((*self.instruction::<u16>() & !ENTRY) / OPCODE_STRIDE)] {
            Form::Plain { kind, holder, place, value } => self.plain(kind, holder, place, value),
            Form::Class { statics } => self.class_use(self.operand(statics)),
            Form::Special(Opcode::GetVolatile | Opcode::PutVolatile | Opcode::Access) => self.raw(),
            Form::Special(Opcode::MonitorEnter) => self.monitor_enter(),
            Form::Special(Opcode::MonitorExit) => self.monitor_exit(),
            Form::Special(Opcode::CallNative) => {
                let native = Native::from_repr(self.instruction::<layout::CallNative>().native as u16);
                Decoded::Intent(Intent::Native(native.expect("a known native")))
            }
            Form::Special(_) => Decoded::Other,
        }
    }

    /// The constant, or the word in the register.
    #[inline(always)]
    fn operand(&self, operand: Operand) -> u32 {
        let tile = &self.worker.objects.tile;
        let at = tile.thread.code.get() + operand.offset as u32;
        match operand.kind {
            OperandKind::In => tile.frame().get(*tile.program.at(at)),
            OperandKind::Offset => (*tile.program.at::<u16>(at)).into(),
            _ => tile.program.word(at),
        }
    }

    #[inline(always)]
    fn plain(&mut self, kind: Kind, holder: Operand, place: Place, value: Option<Operand>) -> Decoded {
        let object = Ref(self.operand(holder));
        if !self.worker.objects.is_shared(object) {
            self.has_written |= value.is_some();
            return Decoded::Private;
        }
        let variable = match place {
            Place::Field { offset } => Variable { object, offset: self.operand(offset), kind },
            Place::Element { index, bias } => {
                let index = self.operand(index).wrapping_add(bias.map_or(0, |bias| self.operand(bias)));
                let Ok(element) = self.worker.objects.element(object, index, kind) else {
                    return Decoded::Other;
                };
                element
            }
        };
        let stored = value.filter(|_| kind == Kind::Ref).map(|value| Ref(self.operand(value)));
        let publishes = stored.is_some_and(|stored| self.worker.objects.tile.private(stored).is_some());
        let operation = if value.is_some() { Operation::PlainStore } else { Operation::PlainLoad };
        Decoded::Intent(Intent::Access(Access { variable, operation, publishes }))
    }

    /// A volatile instruction as the `Access` that does the same, with its variable and its size.
    pub(super) fn as_access(&self) -> Option<(layout::Access, Variable, u32)> {
        let (frame, opcode) = (self.worker.objects.tile.frame(), Opcode::from_stored(*self.instruction())?);
        let general = |dst, value, object, operation: Operation, kind| {
            let operation = operation as i16;
            layout::Access { opcode: 0, dst, object, offset: 0, value, expected: 0, operation, kind }
        };
        let (access, offset) = match opcode {
            Opcode::GetVolatile => {
                let get = self.instruction::<layout::GetVolatile>();
                (general(get.dst, 0, get.object, Operation::Load, get.kind), get.offset.into())
            }
            Opcode::PutVolatile => {
                let put = self.instruction::<layout::PutVolatile>();
                (general(0, put.value, put.object, Operation::Store, put.kind), put.offset.into())
            }
            Opcode::Access => {
                let access = self.instruction::<layout::Access>();
                (*access, frame.get(access.offset))
            }
            _ => return None,
        };
        let (object, kind) = (frame.reference(access.object), Kind::from_repr(access.kind as u8)?);
        Some((access, Variable { object, offset, kind }, opcode.bytes() as u32))
    }

    fn raw(&mut self) -> Decoded {
        let (access, variable, _) = self.as_access().expect("a volatile instruction");
        let operation = Operation::from_repr(access.operation as u8).expect("a known operation");
        let objects = &mut self.worker.objects;
        if !objects.is_shared(variable.object) || !variable.offset.is_multiple_of(variable.kind.bytes()) {
            self.has_written |= operation.writes();
            return Decoded::Other;
        }
        let shape = objects.shape(variable.object);
        let variable = objects.variable_at(variable, shape);
        Decoded::Intent(Intent::Access(Access { variable, operation, publishes: false }))
    }

    /// Reports a class once in each turn.
    fn class_use(&mut self, place: u32) -> Decoded {
        let (memory, block) = (self.worker.tile().memory, self.worker.tile().plan.statics.start + place);
        let is_seen = || memory.word(block + statics::SEEN) != 0;
        if !is_seen() {
            self.execute();
            if !is_seen() {
                return Decoded::Done;
            }
        }
        match core::mem::replace(&mut self.class_uses[place as usize / 8], self.turn) == self.turn {
            true => Decoded::Private,
            false => Decoded::Intent(Intent::UseClass(Ref::heap(0, block))),
        }
    }

    fn monitor_enter(&mut self) -> Decoded {
        let tile = &self.worker.objects.tile;
        let object = tile.frame().reference(self.instruction::<layout::MonitorEnter>().object);
        if object.is_null() || tile.private(object).is_some() {
            Decoded::Other
        } else if holds(tile, object) {
            self.enter(object, Tenure::Reentered);
            Decoded::Done
        } else {
            Decoded::Intent(Intent::Lock(object))
        }
    }

    fn monitor_exit(&mut self) -> Decoded {
        let tile = &self.worker.objects.tile;
        let object = tile.frame().reference(self.instruction::<layout::MonitorExit>().object);
        match tile.thread.locks.find(tile.memory, object) {
            Some((_, held)) if held.is(Tenure::Managed) => Decoded::Intent(Intent::Unlock(object)),
            _ => Decoded::Other,
        }
    }
}

#[test]
fn every_instruction_with_a_variable_has_its_form() {
    for (opcode, form) in Opcode::ALL.iter().zip(Form::all()) {
        let has_variable =
            opcode.operands().iter().any(|operand| ["offset", "index"].contains(&operand.name));
        let is_volatile = matches!(opcode, Opcode::GetVolatile | Opcode::PutVolatile | Opcode::Access);
        assert!(!has_variable || is_volatile || !matches!(form, Form::Special(_)), "{opcode:?}");
    }
}
