//! Enters a class whose supertypes are loaded, and lays out its fields.

use super::packer::Packer;
use super::{Class, ClassId, Field, FieldId, Method, MethodId, Origin, Shape, Universe};
use crate::Error;
use crate::library::marks::Marks;
use crate::names::{CONSTRUCTOR, INITIALIZER, storage};
use rookery_abi::object::{self, statics};
use rookery_compiler::Inlining;
use rookery_compiler::model::{self, AccessFlags, Code, FieldOp, Insn, Member, Name};
use rustc_hash::FxHashSet;
use std::mem::take;
use std::sync::Arc;

/// Instructions hold a field's offset in 16 bits.
const MAX_OBJECT_BYTES: u32 = 1 << 16;

impl Universe<'_> {
    pub(super) fn define(
        &mut self,
        mut file: model::Class,
        origin: Origin,
        shape: Shape,
        superclass: Option<ClassId>,
        interfaces: Vec<ClassId>,
    ) -> ClassId {
        let id = ClassId(self.classes.len() as u32);
        let inherited = superclass.iter().chain(&interfaces).flat_map(|&parent| &self[parent].supertypes);
        let mut supertypes: Vec<_> = inherited.copied().chain([id]).collect();
        supertypes.sort_unstable();
        supertypes.dedup();
        set_initial_values(&mut file, &origin);
        let rewritten = written_after_construction(&file);
        let (fields, methods) = (take(&mut file.fields), take(&mut file.methods));
        let is_default =
            |it: &model::Method| !it.access.intersects(AccessFlags::ABSTRACT | AccessFlags::STATIC);
        self.classes.push(Class {
            name: file.name.clone(),
            origin,
            shape,
            access: file.access,
            file,
            superclass,
            interfaces,
            supertypes,
            fields: Vec::new(),
            methods: Default::default(),
            has_default_methods: methods.iter().any(is_default),
            instance: superclass.map_or(Packer::starting_at(object::FIELDS), |it| self[it].instance.clone()),
            statics: Packer::starting_at(statics::FIELDS),
        });
        let mut getters = Vec::new();
        for method in methods {
            let stands_for = method.annotations.text("Getter");
            let method = self.add_method(id, method);
            getters.extend(stands_for.map(|field| (field, method)));
        }
        for field in fields {
            let getter = getters.iter().find(|(name, _)| *name == field.name).map(|&(_, method)| method);
            let is_stable = field.access.contains(AccessFlags::FINAL) && !rewritten.contains(&field.name);
            self.add_field(id, field, is_stable, getter);
        }
        if self[id].instance.bytes().max(self[id].statics.bytes()) > MAX_OBJECT_BYTES {
            let cause = format!("the fields of {} take more than 64 KiB", self[id].binary_name());
            self.fatal.get_or_insert(Error::TooLarge(cause));
        }
        id
    }

    fn add_field(&mut self, class: ClassId, field: model::Field, is_stable: bool, getter: Option<MethodId>) {
        let model::Field { access, name, descriptor, constant, annotations } = field;
        let is_static = access.contains(AccessFlags::STATIC);
        let constant = constant.filter(|_| is_static && is_stable);
        let unsupported = annotations.text("Unsupported").filter(|_| constant.is_none() && getter.is_none());
        let bytes = storage(&descriptor).bytes();
        let mut field =
            Field { class, name, descriptor, access, offset: 0, is_stable, constant, getter, unsupported };
        field.offset = match (is_static, is_stable) {
            _ if !field.is_stored() => 0,
            (false, _) => self[class].instance.place(bytes),
            (true, false) => self[class].statics.place(bytes),
            (true, true) => self[class].statics.place(bytes.max(4)),
        };
        let id = FieldId(self.fields.len() as u32);
        self.fields.push(field);
        self[class].fields.push(id);
    }

    pub fn add_method(&mut self, class: ClassId, method: model::Method) -> MethodId {
        let model::Method { access, name, descriptor, code, annotations } = method;
        let id = MethodId(self.methods.len() as u32);
        let is_overlay = annotations.has("Patch") && !annotations.has("Original")
            || self[class].is_library() && self.library.replaces(&self[class].name);
        let owner = &mut self[class];
        owner.methods.entry(name.clone()).or_default().push(id);
        let is_hidden = annotations.has("Hidden")
            || owner.file.annotations.has("Hidden")
            || owner.shape == Shape::Generated
            || owner.is_library() && owner.name.starts_with("rookery/vm/");
        let inlining = match () {
            _ if annotations.has("Inline") => Inlining::Always,
            _ if annotations.has("NeverInline") => Inlining::Never,
            _ => Inlining::IfSmall,
        };
        let source_file = annotations.text("Patch").or_else(|| owner.file.source_file.clone());
        let unsupported = annotations.text("Unsupported");
        self.methods.push(Method {
            class,
            name,
            descriptor,
            access,
            code,
            source_file,
            inlining,
            is_hidden,
            is_overlay,
            unsupported,
        });
        id
    }
}

/// The names of the fields that code other than constructors, or the initialiser, writes.
fn written_after_construction(class: &model::Class) -> FxHashSet<Name> {
    let mut written = FxHashSet::default();
    for method in &class.methods {
        for insn in method.code.iter().flat_map(|code| &code.insns) {
            let (field, expected) = match insn {
                Insn::Field(FieldOp::Put, field) => (field, CONSTRUCTOR),
                Insn::Field(FieldOp::PutStatic, field) => (field, INITIALIZER),
                _ => continue,
            };
            if field.class == class.name && *method.name != *expected {
                written.insert(field.name.clone());
            }
        }
    }
    written
}

/// Lets the initialiser store the `ConstantValue` of each static that may change: one that is not final, or that a
/// class of the user's sets all the same. Where the library does that, an overlay has replaced the field.
fn set_initial_values(class: &mut model::Class, origin: &Origin) {
    let users = class.methods.iter().filter(|_| matches!(origin, Origin::User(_)));
    let insns = users.flat_map(|method| &method.code).flat_map(|code| &code.insns);
    let set: FxHashSet<_> = insns
        .filter_map(|insn| match insn {
            Insn::Field(FieldOp::PutStatic, field) if field.class == class.name => Some(&field.name),
            _ => None,
        })
        .collect();
    let mut stores = Vec::new();
    for field in &mut class.fields {
        if field.access.contains(AccessFlags::STATIC)
            && (!field.access.contains(AccessFlags::FINAL) || set.contains(&field.name))
            && let Some(value) = field.constant.take()
        {
            let (name, descriptor) = (field.name.clone(), field.descriptor.clone());
            let member = Arc::new(Member { class: class.name.clone(), name, descriptor });
            stores.extend([Insn::Push(value), Insn::Field(FieldOp::PutStatic, member)]);
        }
    }
    if stores.is_empty() {
        return;
    }
    let is_initializer = |it: &&mut model::Method| *it.name == *INITIALIZER && *it.descriptor == *"()V";
    match class.methods.iter_mut().find(is_initializer).and_then(|it| it.code.as_mut()) {
        Some(code) => {
            let shift = stores.len() as u32;
            let handled =
                code.catches.iter_mut().flat_map(|it| [&mut it.start, &mut it.end, &mut it.handler]);
            code.insns.iter_mut().flat_map(Insn::labels_mut).chain(handled).for_each(|label| *label += shift);
            code.lines.splice(..0, stores.iter().map(|_| model::NO_LINE));
            code.insns.splice(..0, stores);
        }
        None => {
            stores.push(Insn::Return(None));
            class.methods.push(new_method(AccessFlags::STATIC, INITIALIZER, "()V", stores));
        }
    }
}

pub fn new_method(access: AccessFlags, name: &str, descriptor: &str, insns: Vec<Insn>) -> model::Method {
    let code = Some(Code::new(insns));
    model::Method { access, name: name.into(), descriptor: descriptor.into(), code, annotations: Vec::new() }
}
