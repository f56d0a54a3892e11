//! `VarHandle`s. One made from literals is an image object, and an access through it becomes a call of
//! `Unsafe`. Any other access boxes its arguments and lets the handle interpret them.

use super::glue::{arguments, returning};
use super::{Lowerer, call};
use crate::names::{
    ELEMENT_HANDLE, LOOKUP, OBJECT_TYPE, Primitive, UNSAFE, VAR_HANDLE, descriptor_of, is_reference, storage,
    text_of,
};
use crate::symbols::{Object, Symbol, Variable};
use crate::universe::{ClassId, Shape};
use rookery_abi::access::Operation;
use rookery_compiler::model::{AccessFlags, Constant, Insn, Invoke, Kind, Member, return_type};
use rookery_compiler::{Answer, Inlining};

const FACTORY: &str = "java/lang/invoke/MethodHandles";

/// Every ordering stronger than plain is sequentially consistent, and no compare-and-set fails spuriously.
fn operation_of(mode: &str) -> Option<Operation> {
    let orderings = ["Volatile", "Acquire", "Release", "Opaque", "Plain"];
    let ordered = orderings.iter().find_map(|ordering| mode.strip_suffix(ordering));
    Some(match (ordered.unwrap_or(mode), ordered.is_some()) {
        ("get", false) => Operation::PlainLoad,
        ("set", false) => Operation::PlainStore,
        ("get", true) => Operation::Load,
        ("set", true) => Operation::Store,
        ("getAndSet", _) => Operation::Swap,
        ("getAndAdd", _) => Operation::Add,
        ("getAndBitwiseAnd", _) => Operation::And,
        ("getAndBitwiseOr", _) => Operation::Or,
        ("getAndBitwiseXor", _) => Operation::Xor,
        ("compareAndExchange", _) => Operation::CompareAndExchange,
        ("compareAndSet" | "weakCompareAndSet", _) => Operation::CompareAndSet,
        _ => return None,
    })
}

/// A type, as the names of accessors spell it.
fn capitalized(descriptor: &str) -> String {
    let name = Primitive::of(descriptor).map_or("reference", |primitive| primitive.name);
    name[..1].to_uppercase() + &name[1..]
}

/// The name of the method of `Unsafe` for a variable of this type.
fn unsafe_method(operation: Operation, variable: &str) -> String {
    let name = capitalized(variable);
    match operation {
        Operation::PlainLoad => format!("get{name}"),
        Operation::PlainStore => format!("put{name}"),
        Operation::Load => format!("get{name}Volatile"),
        Operation::Store => format!("put{name}Volatile"),
        Operation::Swap => format!("getAndSet{name}"),
        Operation::Add => format!("getAndAdd{name}"),
        Operation::And | Operation::Or | Operation::Xor => format!("getAndBitwise{operation:?}{name}"),
        Operation::CompareAndExchange => format!("compareAndExchange{name}"),
        Operation::CompareAndSet => format!("compareAndSet{name}"),
    }
}

impl Lowerer<'_> {
    /// Folds a call that makes a handle from literals, or that uses such a handle.
    pub(super) fn fold_handle(
        &mut self,
        from: ClassId,
        how: Invoke,
        member: &Member,
        operands: &[Option<Constant>],
    ) -> Option<Answer> {
        use Constant::{Class, LinkedRef};
        let variable = match (&*member.class, &*member.name, operands) {
            (FACTORY, "lookup", []) if self.universe[from].shape == Shape::Declared => {
                return Some(Answer::Constant(self.symbols.reference(Object::Lookup(from))));
            }
            // The JDK's own shorthand, from 25 on.
            ("jdk/internal/invoke/MhUtil", "findVarHandle", [lookup, holder @ .., name, variable]) => {
                let own = self.lookup_class(lookup).map(|class| Class(self.universe[class].name.clone()));
                let operands = [lookup, holder.first().unwrap_or(&own), name, variable].map(Option::clone);
                return self.fold_handle(from, how, &Member::new(LOOKUP, "findVarHandle", ""), &operands);
            }
            (FACTORY, "arrayElementVarHandle", [Some(Class(array))]) => {
                Variable::Element(self.universe.load(array).ok().filter(|_| array.starts_with('['))?)
            }
            (
                LOOKUP,
                finder @ ("findVarHandle" | "findStaticVarHandle"),
                [lookup, Some(Class(class)), Some(name), Some(Class(variable))],
            ) => {
                let class = self.universe.load(class).ok()?;
                let field = self.universe.find_field(class, &text_of(name)?, &descriptor_of(variable))?;
                self.universe.load(variable).ok()?;
                self.universe.check_field_access(self.lookup_class(lookup).unwrap_or(from), field).ok()?;
                if self.universe[field].is_static() {
                    self.find_constants(self.universe[field].class);
                }
                let found = &self.universe[field];
                let suits = found.is_stored() && found.is_static() == (finder == "findStaticVarHandle");
                suits.then_some(Variable::Field(class, field))?
            }
            (VAR_HANDLE, _, [Some(LinkedRef(handle)), ..]) if how == Invoke::Virtual => {
                let Symbol::Object(Object::Handle(variable)) = *self.symbols.get(*handle) else {
                    return None;
                };
                return Some(Answer::Code(vec![self.access_through_handle(from, Some(variable), member)?]));
            }
            _ => return None,
        };
        Some(Answer::Constant(self.symbols.reference(Object::Handle(variable))))
    }

    fn lookup_class(&self, lookup: &Option<Constant>) -> Option<ClassId> {
        let Some(Constant::LinkedRef(symbol)) = lookup else { return None };
        if let Symbol::Object(Object::Lookup(class)) = self.symbols.get(*symbol) {
            Some(*class)
        } else {
            None
        }
    }

    /// The call that replaces one of an access mode.
    pub(super) fn access_through_handle(
        &mut self,
        from: ClassId,
        variable: Option<Variable>,
        mode: &Member,
    ) -> Option<Insn> {
        let (operation, is_trusted) = (operation_of(&mode.name)?, self.universe.is_trusted(from));
        // The checker tells an opaque access by its accessor's name.
        let key = (variable, mode.name.clone(), mode.descriptor.clone(), is_trusted);
        if !self.accessors.contains_key(&key) {
            let descriptor = format!("(L{VAR_HANDLE};{}", &mode.descriptor[1..]);
            let (inlining, mut insns) = match variable {
                Some(variable) => (
                    Inlining::Always,
                    self.access_directly(variable, operation, &mode.descriptor, is_trusted)?,
                ),
                None => (Inlining::Never, self.access_boxed(operation, &mode.descriptor)?),
            };
            insns.push(returning(&descriptor));
            let accessor = self.add_glue(&mode.name, &descriptor, inlining, insns);
            self.accessors.insert(key.clone(), accessor);
        }
        Some(self.invoke(Invoke::Static, self.accessors[&key]))
    }

    /// `None` if the access may have to throw, which is left to the handle.
    fn access_directly(
        &mut self,
        variable: Variable,
        operation: Operation,
        site: &str,
        is_trusted: bool,
    ) -> Option<Vec<Insn>> {
        let unsafe_class = self.universe.load(UNSAFE).ok()?;
        let mut insns = vec![Insn::Push(self.symbols.reference(Object::Blank(unsafe_class)))];
        let mut given = arguments(site, 1).into_iter();
        let mut take = |lowerer: &mut Self, wanted: &str| {
            let (descriptor, load) = given.next()?;
            let is_unboxed = is_reference(descriptor)
                && !is_reference(wanted)
                && Primitive::boxed_by(descriptor).is_none();
            Some([vec![load], lowerer.convert(descriptor, wanted).filter(|_| !is_unboxed)?].concat())
        };
        let declared = match variable {
            Variable::Field(class, field) => {
                let field = &self.universe[field];
                let (descriptor, offset) = (field.descriptor.to_string(), field.offset);
                match field {
                    _ if operation.writes() && field.access.contains(AccessFlags::FINAL) => return None,
                    _ if field.is_static() => {
                        insns.push(Insn::Statics(self.universe[field.class].name.clone()))
                    }
                    _ => insns.extend(take(self, &descriptor_of(&self.universe[class].name.clone()))?),
                }
                insns.push(Insn::Push(Constant::Long(offset.into())));
                descriptor
            }
            Variable::Element(array) => {
                let array = self.universe[array].name.clone();
                insns.extend(take(self, &array)?);
                insns.push(Insn::DUP);
                insns.extend(take(self, "I")?);
                insns.push(Insn::Push(Constant::Int(storage(&array[1..]).bytes().ilog2() as i32)));
                insns.push(call(Invoke::Static, ELEMENT_HANDLE, "offset", "(Ljava/lang/Object;II)J"));
                array[1..].into()
            }
        };
        let erased = if is_reference(&declared) { OBJECT_TYPE } else { &declared };
        let values = usize::from(operation.compares()) + usize::from(operation.writes());
        for _ in 0..values {
            insns.extend(take(self, &declared)?);
        }
        if matches!(variable, Variable::Element(_))
            && erased == OBJECT_TYPE
            && operation.writes()
            && !is_trusted
        {
            let check = call(
                Invoke::Static,
                ELEMENT_HANDLE,
                "storable",
                "(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;",
            );
            insns.extend([Insn::Load(Kind::Ref, 1), check]);
        }
        let (raw_result, result) = match operation {
            Operation::CompareAndSet => ("Z", "Z"),
            _ if operation.reads() => (erased, &*declared),
            _ => ("V", "V"),
        };
        let descriptor = format!("({OBJECT_TYPE}J{}){raw_result}", erased.repeat(values));
        let method =
            self.universe.declared_method(unsafe_class, &unsafe_method(operation, erased), &descriptor)?;
        insns.push(self.invoke(Invoke::Virtual, method));
        let wanted = return_type(site);
        if !is_reference(result)
            && Primitive::boxed_by(wanted).is_some_and(|boxed| boxed.descriptor != result)
        {
            return None;
        }
        insns.extend(self.convert(result, wanted)?);
        given.next().is_none().then_some(insns)
    }

    fn access_boxed(&mut self, operation: Operation, site: &str) -> Option<Vec<Insn>> {
        let mut insns = vec![Insn::Load(Kind::Ref, 0), Insn::Push(Constant::Int(operation as i32))];
        insns.extend(self.boxed_arguments(arguments(site, 1)));
        insns.push(call(
            Invoke::Virtual,
            "java/lang/invoke/Variables",
            "access",
            "(I[Ljava/lang/Object;)Ljava/lang/Object;",
        ));
        let wanted = return_type(site);
        match Primitive::of(wanted).filter(|_| wanted != "V") {
            Some(_) => {
                let (name, descriptor) =
                    (format!("to{}", capitalized(wanted)), format!("({OBJECT_TYPE}){wanted}"));
                insns.push(call(Invoke::Static, "rookery/vm/Widening", &name, &descriptor));
            }
            None => insns.extend(self.convert(OBJECT_TYPE, wanted)?),
        }
        Some(insns)
    }
}
