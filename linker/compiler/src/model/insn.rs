use super::{Kind, Name};
use rookery_abi::{access, isa::Opcode, natives::Native};
use std::sync::Arc;

/// An index into [`Code::insns`](super::Code).
pub type Label = u32;

/// A field or method as an instruction names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub class: Name,
    pub name: Name,
    pub descriptor: Name,
}

impl Member {
    pub fn new(class: &str, name: &str, descriptor: &str) -> Arc<Member> {
        Arc::new(Member { class: class.into(), name: name.into(), descriptor: descriptor.into() })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Null,
    Int(i32),
    Long(i64),
    /// As bits, like `Double`.
    Float(u32),
    Double(u64),
    /// UTF-16, since Java strings may hold lone surrogates.
    String(Arc<[u16]>),
    Class(Name),
    /// An int that the linker fills in later; see [`Word::Symbol`](crate::Word).
    LinkedInt(u32),
    /// Likewise, a reference to an object in the image.
    LinkedRef(u32),
    /// The linker must rewrite any instruction that pushes this or the next two.
    MethodType(Name),
    MethodHandle(MethodHandle),
    Dynamic(Arc<Dynamic>),
}

impl Constant {
    pub fn string(text: &str) -> Constant {
        Constant::String(text.encode_utf16().collect())
    }

    pub fn kind(&self) -> Kind {
        match self {
            Constant::Int(_) | Constant::Float(_) | Constant::LinkedInt(_) => Kind::Word,
            Constant::Long(_) | Constant::Double(_) => Kind::Wide,
            Constant::Dynamic(dynamic) => Kind::of(&dynamic.descriptor).unwrap_or(Kind::Ref),
            _ => Kind::Ref,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MethodHandle {
    pub kind: HandleKind,
    pub member: Arc<Member>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum HandleKind {
    Field(FieldOp),
    Invoke(Invoke),
    /// Allocates, then calls the constructor.
    New,
}

/// A call site or constant that a bootstrap method makes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dynamic {
    pub name: Name,
    pub descriptor: Name,
    pub bootstrap: MethodHandle,
    pub arguments: Vec<Constant>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Invoke {
    Static,
    Special,
    Virtual,
    Interface,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FieldOp {
    Get,
    Put,
    GetStatic,
    PutStatic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Eq,
    Ne,
    Lt,
    Ge,
    Gt,
    Le,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Switch {
    /// In ascending order of key.
    pub cases: Vec<(i32, Label)>,
    pub default: Label,
}

impl Switch {
    pub fn target(&self, key: i32) -> Label {
        self.cases.binary_search_by_key(&key, |case| case.0).map_or(self.default, |index| self.cases[index].1)
    }
}

/// A stack instruction. As in the JVM, a long or double takes two locals and two stack slots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Insn {
    /// Also serves for casts between floats and their bits, and for unchecked casts of references.
    Nop,
    Push(Constant),
    Load(Kind, u16),
    Store(Kind, u16),
    Increment(u16, i16),
    /// Drops this many slots.
    Pop(u8),
    /// Copies the top `words` slots to beneath the `under` slots below them: `dup_x1` is 1 and 1.
    Dup {
        words: u8,
        under: u8,
    },
    Swap,
    /// An arithmetic row of the instruction table: pops its inputs and pushes its output.
    Compute(Opcode),
    /// Likewise, for a row with one immediate operand.
    ComputeWith(Opcode, i32),
    Goto(Label),
    /// Compares an int with zero, or a reference with null.
    If(Kind, Condition, Label),
    /// Compares two ints or two references.
    IfCompare(Kind, Condition, Label),
    Switch(Box<Switch>),
    Return(Option<Kind>),
    Throw,
    Field(FieldOp, Arc<Member>),
    Invoke(Invoke, Arc<Member>),
    New(Name),
    /// Names the array's class, not its component.
    NewArray(Name),
    ArrayLength,
    ArrayLoad(access::Kind),
    /// As in the JVM, `I8` serves byte and boolean arrays alike.
    ArrayStore(access::Kind),
    CheckCast(Name),
    InstanceOf(Name),
    MonitorEnter,
    MonitorExit,

    /// The linker must rewrite this and the next.
    InvokeDynamic(Arc<Dynamic>),
    MultiNewArray(Name, u8),

    /// Pops a reference and throws if it is null. Class files yield neither this nor what follows.
    NullCheck,
    /// Pops a reference, which stays reachable up to here.
    KeepAlive,
    /// Pops a reference and pushes its class's handle.
    ClassOf,
    /// Initialises a class.
    Initialize(Name),
    /// Initialises a class and pushes a reference to its block of statics.
    Statics(Name),
    /// Pops an object and an int offset, then the expected value if the operation compares, then the new
    /// value if it writes (listed here from the deepest). Pushes the result if it reads.
    Access(access::Operation, access::Kind),
    CallNative(Native),
    /// Pops the address of a static method with no arguments and calls it. Pushes its result, if any.
    CallIndirect(Option<Kind>),
}

impl Insn {
    pub const DUP: Insn = Insn::Dup { words: 1, under: 0 };

    /// Whether the next instruction can follow this one.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Insn::Goto(_) | Insn::Switch(_) | Insn::Return(_) | Insn::Throw)
    }

    /// Where it may branch.
    pub fn labels(&self) -> impl Iterator<Item = Label> {
        let (cases, last) = match self {
            Insn::Goto(to) | Insn::If(.., to) | Insn::IfCompare(.., to) => (&[][..], Some(*to)),
            Insn::Switch(switch) => (&switch.cases[..], Some(switch.default)),
            _ => (&[][..], None),
        };
        cases.iter().map(|case| case.1).chain(last)
    }

    pub fn labels_mut(&mut self) -> impl Iterator<Item = &mut Label> {
        let (cases, last) = match self {
            Insn::Goto(to) | Insn::If(.., to) | Insn::IfCompare(.., to) => (&mut [][..], Some(to)),
            Insn::Switch(switch) => (&mut switch.cases[..], Some(&mut switch.default)),
            _ => (&mut [][..], None),
        };
        cases.iter_mut().map(|case| &mut case.1).chain(last)
    }
}
