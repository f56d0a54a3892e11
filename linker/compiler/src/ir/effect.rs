//! What an instruction does besides yielding its result, which decides whether it may move or go.

use super::{Inst, Op, Value};
use crate::Word;
use rookery_abi::isa::Opcode::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Pure,
    /// May throw or initialise a class, but once it has run it would only yield the same again.
    Idempotent,
    /// Of a plain field or an element.
    Read,
    Write,
    /// Must happen where it stands, but changes no variable.
    Event,
    /// May change any variable, or make other threads' changes visible.
    Barrier,
    Control,
}

/// What is known of an instruction that is not pure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Safety {
    MayThrow,
    /// Earlier instructions have made its checks.
    SafeHere,
    /// It could run wherever its arguments are available.
    SafeAnywhere,
}

/// When the variable that an instruction reads can change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variability {
    /// Not while this frame is active.
    Fixed,
    /// By a write or at a barrier.
    Plain,
    /// At any time, as when the collector clears a reference.
    Unpredictable,
}

/// Variables that may be one and the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Field { offset: Word },
    Element { bytes: u8 },
}

impl Inst {
    pub fn effect(&self) -> Effect {
        let opcode = match self.op {
            Op::Row(opcode) => opcode,
            Op::Constant | Op::Parameter | Op::Alias => return Effect::Pure,
            Op::Caught | Op::KeepAlive => return Effect::Event,
            Op::Jump | Op::Branch(_) | Op::Switch | Op::Try => return Effect::Control,
        };
        match opcode {
            Div | Rem | LongDiv | LongRem => Effect::Idempotent,
            Length | ClassOf | NullCheck | CheckCast | Statics | Initialize => Effect::Idempotent,
            StaticFinal32 | StaticFinal64 if self.variability == Variability::Fixed => Effect::Idempotent,
            GetI8 | GetI16 | GetU16 | Get32 | Get64 => match self.variability {
                Variability::Fixed => Effect::Idempotent,
                Variability::Plain => Effect::Read,
                Variability::Unpredictable => Effect::Barrier,
            },
            LoadI8 | LoadI16 | LoadU16 | Load32 | Load64 => Effect::Read,
            Put8 | Put16 | Put32 | Put64 | PutRef => Effect::Write,
            Store8 | Store16 | Store32 | Store64 | StoreRef => Effect::Write,
            New | NewArray | Freeze => Effect::Event,
            Return | Return32 | Return64 | ConstReturn32 | Throw => Effect::Control,
            InstanceOf => Effect::Pure,
            _ if opcode.is_arithmetic() => Effect::Pure,
            _ => Effect::Barrier,
        }
    }

    pub fn may_throw(&self) -> bool {
        match self.op {
            Op::Row(Return | Return32 | Return64 | ConstReturn32) => false,
            Op::Row(_) => self.safety == Safety::MayThrow && self.effect() != Effect::Pure,
            _ => false,
        }
    }

    /// Whether running it matters only for its result.
    pub fn is_silent(&self) -> bool {
        matches!(self.effect(), Effect::Pure | Effect::Idempotent | Effect::Read) && !self.may_throw()
    }

    pub fn may_change_any_variable(&self) -> bool {
        self.effect() == Effect::Barrier || self.initialized_class().is_some() && self.may_throw()
    }

    pub fn place(&self) -> Option<Place> {
        Some(match self.opcode()? {
            GetI8 | GetI16 | GetU16 | Get32 | Get64 | Put8 | Put16 | Put32 | Put64 | PutRef => {
                Place::Field { offset: self.immediates[0] }
            }
            LoadI8 | Store8 => Place::Element { bytes: 1 },
            LoadI16 | LoadU16 | Store16 => Place::Element { bytes: 2 },
            Load32 | Store32 | StoreRef => Place::Element { bytes: 4 },
            Load64 | Store64 => Place::Element { bytes: 8 },
            _ => return None,
        })
    }

    /// The object, and for an element the index, of the variable at its [`Inst::place`].
    pub fn address(&self) -> &[Value] {
        &self.args[usize::from(self.kind.is_none())..]
    }

    /// The reference that it checks for null before anything else.
    pub fn dereferenced(&self) -> Option<Value> {
        match self.opcode()? {
            Length | ClassOf | NullCheck | MonitorEnter | MonitorExit | GetVolatile | Access => {
                Some(self.args[0])
            }
            CallVirtual | CallInterface => Some(self.args[0]),
            PutVolatile => Some(self.args[1]),
            _ => self.place().map(|_| self.address()[0]),
        }
    }

    /// Whether a null reference is all that can make it throw.
    pub fn only_checks_null(&self) -> bool {
        matches!(self.op, Op::Row(Length | ClassOf | NullCheck))
            || matches!(self.place(), Some(Place::Field { .. }))
    }

    /// The address of the class that it initialises.
    pub fn initialized_class(&self) -> Option<Word> {
        let initializes = matches!(self.op, Op::Row(Statics | Initialize | StaticFinal32 | StaticFinal64));
        self.immediates.last().copied().filter(|_| initializes)
    }

    pub fn mark_safe(&mut self, safety: Safety) {
        if self.safety == Safety::MayThrow {
            (self.safety, self.guard) = (safety, None);
        }
    }
}
