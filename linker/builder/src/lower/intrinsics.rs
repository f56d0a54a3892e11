//! Expands the calls of `rookery.vm.Intrinsics`.

use super::Lowerer;
use crate::names::{PRIMITIVES, text_of};
use crate::symbols::{Gate, Object, Symbol};
use crate::universe::MethodId;
use rookery_abi::access::{self, Operation};
use rookery_abi::isa::Opcode;
use rookery_compiler::model::{Constant, Insn, Invoke, Kind};
use rookery_compiler::{Answer, Inlining};

pub const CLASS: &str = "rookery/vm/Intrinsics";
/// The descriptor of a method that finds something by its key.
pub const CATALOGUE: &str = "(Ljava/lang/String;)Ljava/lang/Object;";

impl Lowerer<'_> {
    /// `None` if an operand that must be constant is not. Locals from `spare` on are free.
    pub(super) fn intrinsic(
        &mut self,
        name: &str,
        operands: &[Option<Constant>],
        spare: u16,
    ) -> Option<Answer> {
        let number = |index: usize| match operands.get(index)? {
            Some(Constant::Int(value)) => u8::try_from(*value).ok(),
            _ => None,
        };
        let operation = || Operation::from_repr(number(0)?);
        let insns = match name {
            "classOf" => vec![Insn::ClassOf],
            "arrayLength" => vec![Insn::ArrayLength],
            "asClass" | "floatToBits" | "bitsToFloat" | "doubleToBits" | "bitsToDouble" => vec![Insn::Nop],
            "sqrt" => vec![Insn::Compute(Opcode::DoubleSqrt)],
            "leadingZeros" => vec![Insn::Compute(Opcode::LeadingZeros)],
            "trailingZeros" => vec![Insn::Compute(Opcode::TrailingZeros)],
            "bitCount" => vec![Insn::Compute(Opcode::BitCount)],
            "call" => vec![Insn::CallIndirect(None)],
            "find" => {
                let catalogue = self.catalogue(&text_of(operands.first()?.as_ref()?)?);
                let (keep_key, key) = (Insn::Store(Kind::Ref, spare), Insn::Load(Kind::Ref, spare));
                vec![keep_key, Insn::Pop(1), key, self.invoke(Invoke::Static, catalogue)]
            }
            "callForObject" => vec![Insn::CallIndirect(Some(Kind::Ref))],
            "invokeMain" => self.invoke_main(spare),
            "accessInt" => expand_access(operation()?, access::Kind::from_repr(number(1)?)?, 2, spare),
            "accessLong" => expand_access(operation()?, access::Kind::I64, 1, spare),
            "accessRef" => expand_access(operation()?, access::Kind::Ref, 1, spare),
            "compareAndSetLong" => expand_access(Operation::CompareAndSet, access::Kind::I64, 0, spare),
            "compareAndSetRef" => expand_access(Operation::CompareAndSet, access::Kind::Ref, 0, spare),
            _ => return self.constant_intrinsic(name, operands).map(Answer::Constant),
        };
        Some(Answer::Code(insns))
    }

    /// The analysis gives the method its code.
    fn catalogue(&mut self, name: &str) -> MethodId {
        if !self.catalogues.contains_key(name) {
            let insns = vec![Insn::Load(Kind::Ref, 0), Insn::Return(Some(Kind::Ref))];
            let method = self.add_glue(name, CATALOGUE, Inlining::Never, insns);
            self.catalogues.insert(name.into(), method);
        }
        self.catalogues[name]
    }

    fn constant_intrinsic(&mut self, name: &str, operands: &[Option<Constant>]) -> Option<Constant> {
        let object = match (name, operands) {
            ("fieldOffset", [Some(class), Some(field)]) => {
                return Some(Constant::Int(self.field_offset(&text_of(class)?, field)? as i32));
            }
            ("reaches", [Some(class), Some(method)]) => {
                let class = self.universe.load(&text_of(class)?).ok()?;
                return Some(self.symbols.int(Symbol::IsOpen(Gate::Method(class, text_of(method)?.into()))));
            }
            ("release", []) => return Some(Constant::Int(self.universe.library.release as i32)),
            ("hasDateFormat", []) => return Some(self.symbols.int(Symbol::IsOpen(Gate::DateFormat))),
            ("hasLocales", []) => return Some(self.symbols.int(Symbol::IsOpen(Gate::Locales))),
            ("mentions", [Some(text)]) => {
                return Some(self.symbols.int(Symbol::IsOpen(Gate::Mention(text_of(text)?.into()))));
            }
            ("uses", [Some(class)]) => {
                return Some(self.symbols.int(Symbol::IsOpen(Gate::Used(text_of(class)?.into()))));
            }
            ("blank", [Some(Constant::Class(class))]) => Object::Blank(self.universe.load(class).ok()?),
            ("libraryFile", [Some(path)]) => Object::LibraryFile(text_of(path)?),
            ("strings", []) => Object::AllStrings,
            ("proxyClasses", []) => Object::ProxyClasses,
            ("leftOutClasses", []) => Object::LeftOutClasses,
            ("leftOutJdkClasses", []) => Object::LeftOutJdkClasses,
            ("leftOutResources", []) => Object::LeftOutResources,
            ("classes", []) => Object::AllClasses,
            ("resourceNames", []) => Object::ResourceNames,
            ("resourceContents", []) => Object::ResourceContents,
            _ => {
                let boxed = format!("java/lang/{}", name.strip_suffix("Boxes")?);
                let primitive = PRIMITIVES.iter().find(|it| it.wrapper.eq_ignore_ascii_case(&boxed))?;
                Object::Boxes(self.universe.load(primitive.wrapper).ok()?)
            }
        };
        Some(self.symbols.reference(object))
    }
}

/// The stack holds `selectors` ints that chose the operation, then object, offset, value and expected value.
fn expand_access(operation: Operation, stored: access::Kind, selectors: u8, spare: u16) -> Vec<Insn> {
    let (kind, value, expected) = (Kind::from(stored), spare, spare + 2);
    let access = Insn::Access(operation, stored);
    let result = access.signature().pushes;
    let mut insns = vec![Insn::Store(kind, expected), Insn::Store(kind, value)];
    insns.extend(operation.compares().then_some(Insn::Load(kind, expected)));
    insns.extend(operation.writes().then_some(Insn::Load(kind, value)));
    insns.push(access);
    if selectors > 0 {
        insns.extend(result.map(|kind| Insn::Store(kind, value)));
        insns.extend([Insn::Pop(selectors), Insn::Load(result.unwrap_or(kind), value)]);
    }
    insns
}
