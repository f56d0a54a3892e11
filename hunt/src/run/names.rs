//! Words for threads, objects and values.

use super::Run;
use crate::schedule::Id;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::object::Ref;
use rookery_abi::program::{Class, Field};
use rookery_jdmm::symbols::{Symbols, read_string};
use std::cell::RefCell;

impl Run<'_> {
    pub(super) fn string(&mut self, string: Ref) -> Option<String> {
        let vm = RefCell::new(&mut self.vm);
        let byte = |object: Ref, offset| {
            (!object.is_null())
                .then(|| vm.borrow_mut().peek(Variable { object, offset, kind: Kind::I8 }) as u8)
        };
        read_string(string, &byte)
    }

    pub(super) fn name_of(&mut self, id: Id) -> String {
        // The object of one that has ended may have been collected.
        if !self.world.live.contains(&id) || self.world[id].object.is_null() {
            return self.journal.as_ref().map(|journal| journal.name(id).into()).unwrap_or_default();
        }
        let [name, prefix, number] =
            ["name", "prefix", "number"].map(|field| self.vm.field(self.world[id].object, field));
        // A virtual thread's name is empty unless it is given one.
        let given = self.string(Ref(name)).map(|name| if name.is_empty() { format!("#{id}") } else { name });
        given.unwrap_or_else(|| format!("{}{number}", self.string(Ref(prefix)).unwrap_or("Thread-".into())))
    }

    pub(super) fn class_name(&mut self, object: Ref) -> String {
        self.sites.symbols.layout(self.vm.subject(object).class, false).name
    }

    pub(super) fn describe_variable(&mut self, variable: Variable) -> String {
        let subject = self.vm.subject(variable.object);
        self.sites.symbols.layout(subject.class, subject.is_statics).variable(variable.offset, 0)
    }

    pub(super) fn describe_object(&mut self, object: Ref) -> String {
        if object.is_null() {
            return "null".into();
        }
        let class = self.class_name(object);
        match class.strip_prefix("java.lang.").unwrap_or(&class) {
            _ if self.vm.subject(object).is_statics => format!("the statics of {class}"),
            "String" => {
                format!("{:?}", self.string(object).unwrap_or_default().chars().take(40).collect::<String>())
            }
            "Integer" => (self.vm.field(object, "value") as i32).to_string(),
            "Class" => {
                let name = Ref(self.vm.field(object, "name"));
                format!("{}.class", self.string(name).unwrap_or_default())
            }
            _ => format!("{}@{:x}", class.rsplit('.').next().unwrap_or_default(), object.0 & 0xFFFF),
        }
    }

    pub(super) fn describe_value(&mut self, variable: Variable, value: u64) -> String {
        match self.descriptor(variable) {
            Some('Z') => (value as u8 != 0).to_string(),
            Some('J') => (value as i64).to_string(),
            Some('F') => format!("{:?}", f32::from_bits(value as u32)),
            Some('D') => format!("{:?}", f64::from_bits(value)),
            Some('C') => format!("{:?}", char::from_u32(value as u32).unwrap_or_default()),
            Some('L' | '[') => self.describe_object(Ref(value as u32)),
            _ => (value as i32).to_string(),
        }
    }

    /// The first letter of the variable's.
    pub(super) fn descriptor(&mut self, variable: Variable) -> Option<char> {
        const STATIC: u32 = 0x08;
        let (subject, symbols) = (self.vm.subject(variable.object), &self.sites.symbols);
        if let Some(element) = symbols.string(symbols.record::<Class>(subject.class)?.name).strip_prefix('[')
        {
            return element.chars().next();
        }
        let classes = symbols.chain(subject.class, |class: &Class| class.superclass);
        let mut fields = classes.flat_map(|class| {
            (0..class.fields.count).filter_map(move |index| symbols.entry::<Field>(class.fields, index))
        });
        let field = fields.find(|field| {
            field.offset == variable.offset && (field.access & STATIC != 0) == subject.is_statics
        })?;
        symbols.string(field.descriptor).chars().next()
    }
}
