//! What a lowered instruction uses.

use super::Reach;
use crate::names::{ELEMENT_HANDLE, FIELD_HANDLE, LOOKUP, class_of};
use crate::symbols::{Object, Symbol, Variable};
use crate::universe::{ClassId, Linkable};
use rookery_compiler::model::{Constant, FieldOp, Insn, Invoke, array_of};

impl Reach<'_> {
    fn mention_named(&mut self, name: &str) -> Linkable<ClassId> {
        let class = self.lowerer.universe.load(name)?;
        self.mention(class);
        Ok(class)
    }

    fn instantiate_named(&mut self, name: &str) -> Linkable<()> {
        self.mention_named(name).map(|class| self.instantiate(class))
    }

    pub(super) fn scan(&mut self, insn: &Insn) -> Linkable<()> {
        match insn {
            Insn::New(name) => {
                let class = self.mention_named(name)?;
                self.initialize(class);
                self.instantiate(class);
            }
            Insn::Initialize(name) | Insn::Statics(name) => {
                let class = self.mention_named(name)?;
                self.initialize(class);
            }
            Insn::NewArray(name)
            | Insn::CheckCast(name)
            | Insn::InstanceOf(name)
            | Insn::Push(Constant::Class(name)) => drop(self.mention_named(name)?),
            Insn::Push(Constant::LinkedInt(symbol) | Constant::LinkedRef(symbol)) => {
                match self.lowerer.symbols.get(*symbol).clone() {
                    Symbol::Code(method) => self.reach(method),
                    Symbol::Object(object) => self.scan_object(object)?,
                    _ => {}
                }
            }
            Insn::Field(op, member) => {
                let field = self.lowerer.universe.resolve_field(member)?;
                let owner = self.lowerer.universe[field].class;
                match op {
                    FieldOp::Get => drop(self.read_fields.insert(field)),
                    FieldOp::Put => {}
                    FieldOp::GetStatic | FieldOp::PutStatic => self.initialize(owner),
                }
            }
            Insn::Invoke(how, member) => {
                let universe = &mut self.lowerer.universe;
                let (named, resolved) = (universe.load(&member.class)?, universe.resolve_method(member)?);
                if *how == Invoke::Special || universe.is_bound_early(resolved) {
                    self.reach(resolved);
                } else {
                    self.dispatch((named, resolved));
                }
                if *how == Invoke::Static {
                    self.initialize(self.lowerer.universe[resolved].class);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn scan_object(&mut self, object: Object) -> Linkable<()> {
        match object {
            Object::Blank(class) => self.instantiate(class),
            Object::Boxes(wrapper) => {
                self.instantiate(wrapper);
                self.mention_named(&array_of(&self.lowerer.universe[wrapper].name))?;
            }
            Object::Handle(Variable::Element(array)) => {
                self.mention(array);
                self.instantiate_named(ELEMENT_HANDLE)?;
            }
            Object::Handle(Variable::Field(receiver, field)) => {
                self.mention(receiver);
                self.instantiate_named(FIELD_HANDLE)?;
                let field = &self.lowerer.universe[field];
                let (descriptor, statics) =
                    (field.descriptor.clone(), field.is_static().then_some(field.class));
                self.mention_named(class_of(&descriptor))?;
                statics.into_iter().for_each(|owner| self.initialize(owner));
            }
            Object::Lookup(class) => {
                self.mention(class);
                self.instantiate_named(LOOKUP)?;
            }
            Object::AllStrings | Object::ResourceNames => drop(self.mention_named("[Ljava/lang/String;")?),
            Object::ResourceContents => {
                self.mention_named("[[B")?;
                self.reflection.clues.reads_resources = true;
            }
            Object::Mirrors(classes) => classes.iter().for_each(|&class| _ = self.mention(class)),
            Object::LeftOutClasses | Object::LeftOutJdkClasses | Object::LeftOutResources => {
                self.mention_named("[J")?;
            }
            Object::String(_)
            | Object::ProxyClasses
            | Object::Mirror(_)
            | Object::LibraryFile(_)
            | Object::Bytes(_)
            | Object::AllClasses => {}
        }
        Ok(())
    }
}
