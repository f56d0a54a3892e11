//! Finds what is constant before the program runs: most static finals of the library, and `VarHandle`s.
//!
//! A class whose initialiser did nothing else then needs none, which saves every core a visit to its home.
//! The class path's other statics are left alone, because a program can observe their initialisation.

use super::Lowerer;
use crate::names::{CLASS, INITIALIZER, UNSAFE, VAR_HANDLE, class_of, storage, text_of};
use crate::universe::{ClassId, FieldId, MethodId};
use rookery_abi::object::ARRAY_ELEMENTS;
use rookery_compiler::model::{AccessFlags, Code, Constant, FieldOp, Insn, Invoke, Member};
use rookery_compiler::{Answer, prune};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The longest chain of constants that depend on another class's.
const MAX_DEPTH: usize = 32;
/// The longest method that is examined for a constant result.
const MAX_ACCESSOR_INSNS: usize = 6;
/// The longest chain of constants within one initialiser.
const MAX_ROUNDS: usize = 8;

impl Lowerer<'_> {
    pub(super) fn fold(&mut self, method: MethodId, code: &mut Code) {
        self.fold_watching(method, code, |_, _| {});
    }

    /// Also shows `stored` each static that is written, with the value if that is constant.
    fn fold_watching(
        &mut self,
        method: MethodId,
        code: &mut Code,
        mut stored: impl FnMut(FieldId, Option<Constant>),
    ) {
        let (from, spare) = (self.universe[method].class, self.first_spare_local(method, code));
        match self.universe.is_trusted(from) {
            true => skip_field_objects(code),
            false => self.keep_initializations(from, code),
        }
        prune(code, |insn, operands| match insn {
            Insn::Field(FieldOp::GetStatic, member) => self.read_static(from, member).map(Answer::Constant),
            Insn::Field(_, member) => {
                stored(self.universe.resolve_field(member).ok()?, operands[0].clone());
                None
            }
            Insn::Invoke(Invoke::Static, member) if *member.class == *super::intrinsics::CLASS => {
                self.intrinsic(&member.name, operands, spare)
            }
            Insn::Invoke(how, member) => {
                let result = self.call_on_constants(member, operands);
                let result = result.or_else(|| self.constant_call(from, *how, member));
                result.map(Answer::Constant).or_else(|| self.fold_handle(from, *how, member, operands))
            }
            _ => None,
        });
    }

    /// Reading another class's static initialises that class, even if the read is then folded.
    fn keep_initializations(&mut self, from: ClassId, code: &mut Code) {
        code.rewrite(|_, insn| {
            let Insn::Field(FieldOp::GetStatic, member) = insn else { return None };
            let field = self.universe.resolve_field(member).ok()?;
            let owner = self.universe[field].class;
            let is_kept = owner != from
                && !self.universe[owner].is_library()
                && self.read_static(from, member).is_some();
            is_kept.then(|| vec![self.initialize(owner), insn.clone()])
        });
    }

    fn read_static(&mut self, from: ClassId, member: &Arc<Member>) -> Option<Constant> {
        let id = self.universe.resolve_field(member).ok()?;
        self.universe.check_field_access(from, id).ok()?;
        if let Some(getter) = self.universe[id].getter {
            return self.constant_result(getter);
        }
        if self.may_be_constant(id) {
            self.find_constants(self.universe[id].class);
        }
        self.universe[id].constant.clone()
    }

    fn may_be_constant(&self, field: FieldId) -> bool {
        let field = &self.universe[field];
        let is_unobservable =
            self.universe[field.class].is_library() || class_of(&field.descriptor) == VAR_HANDLE;
        field.is_static() && field.is_stable && field.is_stored() && is_unobservable
    }

    /// Marks the statics that the initialiser sets, in one place, to a constant.
    pub fn find_constants(&mut self, class: ClassId) {
        if !self.searched.insert(class) || self.folding_depth == MAX_DEPTH {
            return;
        }
        let Some(method) = self.universe.declared_method(class, INITIALIZER, "()V") else { return };
        let Some(mut code) = self.universe[method].code.clone() else { return };
        self.folding_depth += 1;
        for _ in 0..MAX_ROUNDS {
            if !self.universe[class].fields.iter().any(|&field| self.may_be_constant(field)) {
                break;
            }
            let mut values = FxHashMap::default();
            self.fold_watching(method, &mut code, |field, value| drop(values.insert(field, value)));
            let mut stores = FxHashMap::<FieldId, usize>::default();
            for insn in &code.insns {
                if let Insn::Field(FieldOp::PutStatic, member) = insn
                    && let Ok(field) = self.universe.resolve_field(member)
                {
                    *stores.entry(field).or_default() += 1;
                }
            }
            values.retain(|&field, value| {
                let is_own = self.universe[field].class == class && stores.get(&field) == Some(&1);
                value.is_some() && is_own && self.may_be_constant(field)
            });
            if values.is_empty() {
                break;
            }
            values.into_iter().for_each(|(field, value)| self.universe[field].constant = value);
        }
        self.folding_depth -= 1;
    }

    fn constant_call(&mut self, from: ClassId, how: Invoke, member: &Arc<Member>) -> Option<Constant> {
        let method = (how == Invoke::Static).then(|| self.universe.resolve_method(member).ok())??;
        self.universe.check_method_access(from, method).ok()?;
        self.constant_result(method)
    }

    /// What a short static method of the library always returns.
    fn constant_result(&mut self, method: MethodId) -> Option<Constant> {
        let declared = &self.universe[method];
        let code = declared.code.as_ref().filter(|code| code.insns.len() <= MAX_ACCESSOR_INSNS)?;
        let is_plain =
            declared.access & (AccessFlags::STATIC | AccessFlags::SYNCHRONIZED) == AccessFlags::STATIC;
        if !is_plain || declared.unsupported.is_some() || !self.universe[declared.class].is_library() {
            return None;
        }
        if let Some(known) = self.constant_results.get(&method) {
            return known.clone();
        }
        let mut code = code.clone();
        self.constant_results.insert(method, None);
        self.fold(method, &mut code);
        let is_linear = code.insns.iter().all(|insn| insn.labels().next().is_none());
        let end = straight_return(&code).filter(|&at| is_linear && code.insns[at] != Insn::Return(None));
        let before = end.map_or(&[][..], |at| &code.insns[..at]);
        let result = match before.iter().rfind(|insn| !matches!(insn, Insn::Nop | Insn::CheckCast(_))) {
            Some(Insn::Push(constant)) => Some(constant.clone()),
            _ => None,
        };
        self.constant_results.insert(method, result.clone());
        result
    }

    /// The library's methods whose results follow from the layout, given literal arguments.
    fn call_on_constants(&mut self, member: &Member, operands: &[Option<Constant>]) -> Option<Constant> {
        use Constant::{Class, Int, Long};
        match (&*member.class, &*member.name, operands) {
            (CLASS, "getPrimitiveClass", [Some(name)]) => {
                let name = text_of(name)?;
                let primitive = crate::names::PRIMITIVES.iter().find(|it| it.name == name)?;
                Some(Class(class_of(primitive.descriptor).into()))
            }
            (CLASS, "desiredAssertionStatus", [Some(Class(class))]) => {
                let class = self.universe.load(class).ok()?;
                self.universe[class].is_library().then_some(Int(0))
            }
            (UNSAFE, "objectFieldOffset", [_, Some(Class(class)), Some(name)]) => {
                self.field_offset(class, name).map(|offset| Long(offset.into()))
            }
            (UNSAFE, "arrayBaseOffset", [_, Some(Class(class))]) => {
                let is_long = member.descriptor.ends_with('J');
                let offset = if is_long { Long(ARRAY_ELEMENTS.into()) } else { Int(ARRAY_ELEMENTS as i32) };
                class.starts_with('[').then_some(offset)
            }
            (UNSAFE, "arrayIndexScale", [_, Some(Class(class))]) => {
                Some(Int(storage(class.strip_prefix('[')?).bytes() as i32))
            }
            ("java/lang/Integer", "numberOfLeadingZeros", [Some(Int(value))]) => {
                Some(Int(value.leading_zeros() as i32))
            }
            _ => None,
        }
    }

    pub(super) fn field_offset(&mut self, class: &str, name: &Constant) -> Option<u32> {
        let class = self.universe.load(class).ok()?;
        let field = &self.universe[self.universe.declared_field(class, &text_of(name)?)?];
        field.is_stored().then_some(field.offset)
    }
}

/// Turns `objectFieldOffset(type.getDeclaredField(name))` into `objectFieldOffset(type, name)`.
fn skip_field_objects(code: &mut Code) {
    for at in 1..code.insns.len() {
        if let [Insn::Invoke(_, first), Insn::Invoke(_, second)] = &code.insns[at - 1..=at]
            && (&*first.name, &*second.class, &*second.name)
                == ("getDeclaredField", UNSAFE, "objectFieldOffset")
        {
            code.insns[at - 1] = Insn::Nop;
            let descriptor = "(Ljava/lang/Class;Ljava/lang/String;)J";
            code.insns[at] = super::call(Invoke::Virtual, UNSAFE, "objectFieldOffset", descriptor);
        }
    }
}

/// The return that code runs to, if it has no effect on the way.
pub fn straight_return(code: &Code) -> Option<usize> {
    let mut at = 0;
    loop {
        at = match *code.insns.get(at)? {
            Insn::Return(_) => return Some(at),
            Insn::Goto(to) if to as usize > at => to as usize,
            Insn::Nop
            | Insn::Push(_)
            | Insn::Pop(_)
            | Insn::Dup { .. }
            | Insn::Load(..)
            | Insn::Store(..) => at + 1,
            // The library casts only constants that pass.
            Insn::CheckCast(_)
                if matches!(code.insns[..at].last(), Some(Insn::Push(Constant::LinkedRef(_)))) =>
            {
                at + 1
            }
            Insn::Compute(opcode) if is_total(opcode) => at + 1,
            _ => return None,
        };
    }
}

/// Whether an arithmetic instruction cannot throw.
fn is_total(opcode: rookery_abi::isa::Opcode) -> bool {
    use rookery_abi::isa::Opcode::{Div, LongDiv, LongRem, Rem};
    !matches!(opcode, Div | Rem | LongDiv | LongRem)
}
