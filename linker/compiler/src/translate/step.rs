//! One instruction of stack code.

use super::{Frame, unsafe_code};
use crate::evaluate::bits;
use crate::ir::{Inst, Op, Value};
use crate::model::{Constant, Insn, Kind};
use crate::{Error, Word};
use rookery_abi::isa::Opcode;
use std::ops::ControlFlow::{self, Break, Continue};

impl Frame<'_, '_> {
    /// Breaks if it has dealt with the rest of the block.
    pub(super) fn step(&mut self) -> Result<ControlFlow<()>, Error> {
        let insn = &self.code.insns[self.at];
        let signature = insn.signature();
        let mut args = self.state.pop(&self.unit.graph, &signature.pops)?;
        let row = |opcode, args: &[Value], immediates: &[Word]| {
            Inst::row(opcode, args, immediates, signature.pushes)
        };
        let inst = match insn {
            Insn::Nop => return Ok(Continue(())),
            Insn::Pop(_) | Insn::Dup { .. } | Insn::Swap => {
                let fits = insn.shuffle(&mut self.state.stack);
                return if fits { Ok(Continue(())) } else { Err(unsafe_code("the stack underflows")) };
            }
            Insn::Push(constant) => return self.constant(constant).map(|value| self.push(value)),
            Insn::Load(kind, local) => {
                return self.state.load(&self.unit.graph, *local, *kind).map(|value| self.push(value));
            }
            Insn::Store(kind, local) => return Ok(self.store(*local, *kind, args[0])),
            Insn::Increment(local, by) => {
                let old = self.state.load(&self.unit.graph, *local, Kind::Word)?;
                let by = self.unit.graph.constant(Kind::Word, (*by).into());
                let new = self.emit(Inst::row(Opcode::Add, &[old, by], &[], Some(Kind::Word)))?;
                return Ok(self.store(*local, Kind::Word, new));
            }
            Insn::Goto(to) => return self.go_to(self.blocks.at(*to)).map(Break),
            Insn::If(kind, condition, to) => {
                let zero = self.unit.graph.constant(*kind, 0);
                return self.branch(*condition, &[args[0], zero], *to).map(Break);
            }
            Insn::IfCompare(_, condition, to) => return self.branch(*condition, &args, *to).map(Break),
            Insn::Switch(switch) => return self.switch(args[0], switch).map(Break),
            Insn::Return(_) => return self.leave(args.first().copied()).map(Break),
            Insn::Throw => return self.emit(row(Opcode::Throw, &args, &[])).map(|_| Break(())),
            Insn::Invoke(how, method) => return self.invoke(*how, method, &args, signature.pushes),
            Insn::Field(op, field) => return self.field(*op, field, &args).map(Continue),
            Insn::New(class) => return self.allocate(class, None).map(Continue),
            Insn::NewArray(class) => return self.allocate(class, Some(args[0])).map(Continue),
            Insn::CheckCast(class) => return self.check_cast(args[0], class).map(|()| self.push(args[0])),
            Insn::InstanceOf(class) => return self.instance_of(args[0], class).map(|value| self.push(value)),
            Insn::NullCheck => return self.check_null(args[0]).map(Continue),
            Insn::Initialize(class) => return self.initialize(class).map(Continue),
            Insn::InvokeDynamic(_) | Insn::MultiNewArray(..) => return Err(unlinked()),

            Insn::Statics(class) => self.statics(class, None),
            Insn::Compute(opcode) => row(*opcode, &args, &[]),
            Insn::ComputeWith(opcode, immediate) => row(*opcode, &args, &[Word::Known(*immediate)]),
            Insn::ArrayLength => row(Opcode::Length, &args, &[]),
            Insn::ArrayLoad(kind) => row(super::objects::rows(*kind).load, &args, &[]),
            Insn::ArrayStore(kind) => {
                row(super::objects::rows(*kind).store, &[args[2], args[0], args[1]], &[])
            }
            Insn::MonitorEnter => row(Opcode::MonitorEnter, &args, &[]),
            Insn::MonitorExit => row(Opcode::MonitorExit, &args, &[]),
            Insn::ClassOf => row(Opcode::ClassOf, &args, &[]),
            Insn::KeepAlive => Inst::new(Op::KeepAlive, &args, &[], None),
            Insn::Access(operation, kind) => {
                // The row takes the new value before the expected one.
                args[2..].reverse();
                row(Opcode::Access, &args, &[Word::Known(*operation as i32), Word::Known(*kind as i32)])
            }
            Insn::CallNative(native) => row(Opcode::CallNative, &args, &[Word::Known(*native as i32)]),
            Insn::CallIndirect(_) => row(Opcode::CallIndirect, &args, &[]),
        };
        self.perform(inst).map(|_| Continue(()))
    }

    fn push(&mut self, value: Value) -> ControlFlow<()> {
        self.state.push(&self.unit.graph, value);
        Continue(())
    }

    fn store(&mut self, local: u16, kind: Kind, value: Value) -> ControlFlow<()> {
        self.state.store(local, kind, value);
        self.guard = None;
        Continue(())
    }

    fn constant(&mut self, constant: &Constant) -> Result<Value, Error> {
        let unit = &mut *self.unit;
        let (word, class) = match constant {
            Constant::LinkedInt(symbol) | Constant::LinkedRef(symbol) => (Word::Symbol(*symbol), None),
            Constant::String(_) => (unit.world.object(constant), Some("java/lang/String")),
            Constant::Class(_) => (unit.world.object(constant), Some("java/lang/Class")),
            _ => return Ok(unit.graph.constant(constant.kind(), bits(constant).ok_or_else(unlinked)?)),
        };
        let value = unit.graph.linked_constant(constant.kind(), &[word]);
        unit.exact_classes.extend(class.map(|class| (value, class.into())));
        Ok(value)
    }
}

fn unlinked() -> Error {
    Error::Malformed("it has an instruction that the linker should have rewritten".into())
}
