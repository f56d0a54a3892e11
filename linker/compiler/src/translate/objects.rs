//! Fields, allocation, type tests and class initialisation.

use super::Frame;
use crate::ir::{Inst, Safety, Value, Variability};
use crate::model::{FieldOp, Kind, Member, Name};
use crate::{Error, FieldInfo, Word};
use rookery_abi::access;
use rookery_abi::isa::Opcode::{self, *};

/// The rows that read and write fields and elements of one type.
pub struct Rows {
    get: Opcode,
    put: Opcode,
    pub load: Opcode,
    pub store: Opcode,
}

pub fn rows(kind: access::Kind) -> Rows {
    let (get, put, load, store) = match kind {
        access::Kind::I8 => (GetI8, Put8, LoadI8, Store8),
        access::Kind::I16 => (GetI16, Put16, LoadI16, Store16),
        access::Kind::U16 => (GetU16, Put16, LoadU16, Store16),
        access::Kind::I32 => (Get32, Put32, Load32, Store32),
        access::Kind::I64 => (Get64, Put64, Load64, Store64),
        access::Kind::Ref => (Get32, PutRef, Load32, StoreRef),
    };
    Rows { get, put, load, store }
}

fn access_kind(descriptor: &str, takes_whole_words: bool) -> access::Kind {
    match descriptor.as_bytes().first() {
        Some(b'J' | b'D') => access::Kind::I64,
        Some(b'L' | b'[') => access::Kind::Ref,
        _ if takes_whole_words => access::Kind::I32,
        Some(b'B' | b'Z') => access::Kind::I8,
        Some(b'S') => access::Kind::I16,
        Some(b'C') => access::Kind::U16,
        _ => access::Kind::I32,
    }
}

impl Frame<'_, '_> {
    pub(super) fn field(&mut self, op: FieldOp, member: &Member, args: &[Value]) -> Result<(), Error> {
        let field = self.unit.world.field(member);
        let is_static = matches!(op, FieldOp::GetStatic | FieldOp::PutStatic);
        let kind = access_kind(&member.descriptor, is_static && field.is_final);
        let offset = Word::Known(field.offset as i32);
        let variability = self.variability(member, &field);
        if op == FieldOp::GetStatic && field.is_final {
            let read = self.statics(&field.class, Some((offset, kind.into())));
            return self.perform(Inst { variability, ..read }).map(drop);
        }
        if field.offset > u16::MAX.into() {
            return Err(Error::TooLarge("it uses a class with more than 64 KiB of fields"));
        }
        let object = if is_static {
            let statics = self.statics(&field.class, None);
            self.emit(statics)?
        } else {
            args[0]
        };
        let with_kind = [offset, Word::Known(kind as i32)];
        let stored = args.last().filter(|_| matches!(op, FieldOp::Put | FieldOp::PutStatic));
        let mut inst = match stored {
            Some(&value) if field.is_volatile => Inst::row(PutVolatile, &[value, object], &with_kind, None),
            Some(&value) => Inst::row(rows(kind).put, &[value, object], &[offset], None),
            None if field.is_volatile => Inst::row(GetVolatile, &[object], &with_kind, Some(kind.into())),
            None => {
                Inst { variability, ..Inst::row(rows(kind).get, &[object], &[offset], Some(kind.into())) }
            }
        };
        self.unit.reassigns_finals |= stored.is_some() && field.is_final && !self.site.is_constructing;
        let unit = &mut *self.unit;
        let is_own =
            unit.graph.receiver == Some(object) && unit.world.is_subtype(&unit.root.class, &field.class);
        if (is_static || is_own) && stored.is_none() && !field.is_volatile && unit.options.optimize {
            inst.mark_safe(Safety::SafeAnywhere);
        }
        self.perform(inst).map(drop)
    }

    fn variability(&self, member: &Member, field: &FieldInfo) -> Variability {
        if &*member.name == "referent" && &*field.class == "java/lang/ref/Reference" {
            Variability::Unpredictable
        } else if field.is_final && !self.site.is_constructing {
            Variability::Fixed
        } else {
            Variability::Plain
        }
    }

    /// An instruction that yields a class's block of statics, or the static final at an offset in it.
    pub(super) fn statics(&mut self, class: &Name, constant: Option<(Word, Kind)>) -> Inst {
        let info = self.unit.world.class(class);
        let mut inst = match constant {
            None => Inst::row(Statics, &[], &[info.statics, info.address], Some(Kind::Ref)),
            Some((offset, kind)) => {
                let opcode = if kind == Kind::Wide { StaticFinal64 } else { StaticFinal32 };
                Inst::row(opcode, &[], &[info.statics, offset, info.address], Some(kind))
            }
        };
        if self.unit.options.optimize && (!info.needs_initialization || self.caller_initialized(class)) {
            inst.mark_safe(Safety::SafeAnywhere);
        }
        inst
    }

    /// An instance proves nothing: it may have come from a thread that is still in the initialiser.
    fn caller_initialized(&self, class: &Name) -> bool {
        self.unit.root.is_static && self.unit.root.class == *class
    }

    pub(super) fn initialize_for_use(&mut self, class: &Name) -> Result<(), Error> {
        if self.caller_initialized(class) { Ok(()) } else { self.initialize(class) }
    }

    pub(super) fn initialize(&mut self, class: &Name) -> Result<(), Error> {
        let info = self.unit.world.class(class);
        if info.needs_initialization {
            self.emit(Inst::row(Initialize, &[], &[info.statics, info.address], None))?;
        }
        Ok(())
    }

    pub(super) fn allocate(&mut self, class: &Name, length: Option<Value>) -> Result<(), Error> {
        let info = self.unit.world.class(class);
        let inst = match length {
            Some(length) => Inst::row(NewArray, &[length], &[info.address], Some(Kind::Ref)),
            None => {
                self.initialize_for_use(class)?;
                Inst::row(New, &[], &[info.address, Word::Known(info.instance_bytes as i32)], Some(Kind::Ref))
            }
        };
        let object = self.perform(inst)?;
        self.unit.exact_classes.insert(object, class.clone());
        Ok(())
    }

    pub(super) fn check_null(&mut self, object: Value) -> Result<(), Error> {
        if !self.unit.graph.is_never_null(object) {
            self.emit(Inst::row(NullCheck, &[object], &[], None))?;
        }
        Ok(())
    }

    pub(super) fn check_cast(&mut self, object: Value, class: &Name) -> Result<(), Error> {
        let passes = &**class == "java/lang/Object" || self.unit.graph.known(object) == Some(0);
        if !passes && self.is_instance(object, class) != Some(true) {
            let info = self.unit.world.class(class);
            self.emit(Inst::row(CheckCast, &[object], &[info.selector, info.address], None))?;
        }
        Ok(())
    }

    pub(super) fn instance_of(&mut self, object: Value, class: &Name) -> Result<Value, Error> {
        if let Some(answer) = self.is_instance(object, class) {
            return Ok(self.unit.graph.constant(Kind::Word, answer.into()));
        }
        let selector = self.unit.world.class(class).selector;
        self.emit(Inst::row(InstanceOf, &[object], &[selector], Some(Kind::Word)))
    }

    fn is_instance(&mut self, object: Value, class: &Name) -> Option<bool> {
        let unit = &mut *self.unit;
        if !unit.options.optimize {
            None
        } else if let Some(exact) = unit.exact_classes.get(&object) {
            Some(unit.world.is_subtype(exact, class))
        } else if unit.graph.receiver == Some(object) {
            unit.world.is_subtype(&unit.root.class, class).then_some(true)
        } else {
            unit.graph.known(object).filter(|&bits| bits == 0).map(|_| false)
        }
    }
}
