//! What each instruction pops and pushes.

use super::Kind::{Ref, Wide, Word};
use super::{FieldOp, Insn, Invoke, Kind, argument_kinds, return_type};
use rookery_abi::access;
use rookery_abi::isa::{Opcode, OperandKind};
use smallvec::{SmallVec, smallvec};

pub struct Signature {
    /// From the deepest.
    pub pops: SmallVec<[Kind; 16]>,
    pub pushes: Option<Kind>,
}

impl Signature {
    fn new(pops: &[Kind], pushes: Option<Kind>) -> Signature {
        Signature { pops: pops.into(), pushes }
    }

    fn of_method(descriptor: &str, is_static: bool) -> Signature {
        Signature {
            pops: argument_kinds(descriptor, is_static).collect(),
            pushes: Kind::of(return_type(descriptor)),
        }
    }

    pub(crate) fn of_row(opcode: Opcode) -> Signature {
        let mut signature = Signature::new(&[], None);
        for operand in opcode.operands() {
            match operand.kind {
                OperandKind::In => signature.pops.push(Word),
                OperandKind::In64 => signature.pops.push(Wide),
                OperandKind::Out => signature.pushes = Some(Word),
                OperandKind::Out64 => signature.pushes = Some(Wide),
                _ => {}
            }
        }
        signature
    }

    pub fn popped_words(&self) -> usize {
        self.pops.iter().map(|kind| kind.words()).sum()
    }
}

impl From<access::Kind> for Kind {
    fn from(kind: access::Kind) -> Kind {
        match kind {
            access::Kind::I64 => Wide,
            access::Kind::Ref => Ref,
            _ => Word,
        }
    }
}

impl Insn {
    /// Empty for `Pop`, `Dup` and `Swap`, which work on slots of any kind.
    pub fn signature(&self) -> Signature {
        let new = Signature::new;
        match self {
            Insn::Nop | Insn::Increment(..) | Insn::Goto(_) | Insn::Initialize(_) => new(&[], None),
            Insn::Pop(_) | Insn::Dup { .. } | Insn::Swap => new(&[], None),
            Insn::Push(constant) => new(&[], Some(constant.kind())),
            Insn::Load(kind, _) => new(&[], Some(*kind)),
            Insn::Store(kind, _) | Insn::If(kind, ..) => new(&[*kind], None),
            Insn::Compute(opcode) | Insn::ComputeWith(opcode, _) => Signature::of_row(*opcode),
            Insn::IfCompare(kind, ..) => new(&[*kind, *kind], None),
            Insn::Switch(_) => new(&[Word], None),
            Insn::Return(kind) => new(kind.as_slice(), None),
            Insn::Throw | Insn::MonitorEnter | Insn::MonitorExit | Insn::NullCheck => new(&[Ref], None),
            Insn::KeepAlive => new(&[Ref], None),
            Insn::Field(op, field) => match (op, Kind::of(&field.descriptor).unwrap_or(Word)) {
                (FieldOp::Get, kind) => new(&[Ref], Some(kind)),
                (FieldOp::Put, kind) => new(&[Ref, kind], None),
                (FieldOp::GetStatic, kind) => new(&[], Some(kind)),
                (FieldOp::PutStatic, kind) => new(&[kind], None),
            },
            Insn::Invoke(how, method) => Signature::of_method(&method.descriptor, *how == Invoke::Static),
            Insn::InvokeDynamic(site) => Signature::of_method(&site.descriptor, true),
            Insn::CallNative(native) => Signature::of_method(native.descriptor(), true),
            Insn::CallIndirect(result) => new(&[Word], *result),
            Insn::New(_) | Insn::Statics(_) => new(&[], Some(Ref)),
            Insn::NewArray(_) => new(&[Word], Some(Ref)),
            Insn::MultiNewArray(_, dimensions) => {
                Signature { pops: smallvec![Word; usize::from(*dimensions)], pushes: Some(Ref) }
            }
            Insn::ArrayLength | Insn::InstanceOf(_) | Insn::ClassOf => new(&[Ref], Some(Word)),
            Insn::ArrayLoad(kind) => new(&[Ref, Word], Some((*kind).into())),
            Insn::ArrayStore(kind) => new(&[Ref, Word, (*kind).into()], None),
            Insn::CheckCast(_) => new(&[Ref], Some(Ref)),
            Insn::Access(operation, kind) => {
                let kind = Kind::from(*kind);
                let values = usize::from(operation.compares()) + usize::from(operation.writes());
                let result = if *operation == access::Operation::CompareAndSet { Word } else { kind };
                new(&[Ref, Word, kind, kind][..2 + values], operation.reads().then_some(result))
            }
        }
    }

    /// Carries out `Pop`, `Dup` or `Swap` on a stack of slots. False if the stack is too shallow.
    pub(crate) fn shuffle<T: Clone>(&self, stack: &mut Vec<T>) -> bool {
        let depth = stack.len();
        match *self {
            Insn::Pop(words) if depth >= words.into() => stack.truncate(depth - usize::from(words)),
            Insn::Swap if depth >= 2 => stack.swap(depth - 1, depth - 2),
            Insn::Dup { words, under } if depth >= usize::from(words) + usize::from(under) => {
                let copied = depth - usize::from(words);
                stack.extend_from_within(copied..);
                stack[copied - usize::from(under)..].rotate_right(words.into());
            }
            _ => return false,
        }
        true
    }
}
