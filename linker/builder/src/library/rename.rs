//! Changes what code means by a name: a patch class means its target, and `@Replaces` redirects the JDK.

use super::marks::Marks;
use rookery_compiler::model::{AccessFlags, Class, Constant, Insn, Invoke, Member, Name, argument_kinds};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A method, named like `java/io/File.exists`, and the static one to call in its place.
type Call = (Name, Arc<Member>);

#[derive(Default)]
pub struct Renamer {
    classes: FxHashMap<Name, Name>,
    methods: FxHashMap<Member, Name>,
    calls: Vec<Call>,
}

impl Renamer {
    pub fn add(&mut self, patch: &Class, target: &Name) {
        self.classes.insert(patch.name.clone(), target.clone());
        for method in &patch.methods {
            // The target may have a lambda of the same name.
            let is_lambda =
                method.access.contains(AccessFlags::SYNTHETIC) && method.name.starts_with("lambda$");
            let unique = || format!("{}${}", method.name, self.classes.len()).into();
            if let Some(renamed) = method.annotations.text("Named").or_else(|| is_lambda.then(unique)) {
                let (name, descriptor) = (method.name.clone(), method.descriptor.clone());
                self.methods.insert(Member { class: patch.name.clone(), name, descriptor }, renamed);
            }
        }
    }

    pub fn target_of(&self, patch: &str) -> Option<&Name> {
        self.classes.get(patch)
    }

    pub fn replace_class(&mut self, original: Name, replacement: Name) {
        self.classes.insert(original, replacement);
    }

    pub fn replace_calls(&mut self, original: Name, replacement: Arc<Member>) {
        self.calls.push((original, replacement));
    }

    pub fn apply(&self, class: &mut Class) {
        for method in &mut class.methods {
            let (name, descriptor) = (method.name.clone(), method.descriptor.clone());
            let mut declared = Arc::new(Member { class: class.name.clone(), name, descriptor });
            self.member(&mut declared);
            (method.name, method.descriptor) = (declared.name.clone(), declared.descriptor.clone());
            method.code.iter_mut().flat_map(|code| &mut code.insns).for_each(|insn| self.insn(insn));
        }
        class.fields.iter_mut().for_each(|field| self.descriptor(&mut field.descriptor));
        let outers = class.inner_classes.iter_mut().flat_map(|inner| &mut inner.outer);
        let related = [&mut class.superclass, &mut class.enclosing_class, &mut class.nest_host];
        outers
            .chain(related.into_iter().flatten())
            .chain(&mut class.interfaces)
            .for_each(|it| self.class(it));
    }

    pub fn replaced_calls(&self) -> Vec<&Call> {
        self.calls.iter().collect()
    }

    /// Removes from `calls` those that a class makes.
    pub fn strike_calls_in(&self, class: &Class, calls: &mut Vec<&Call>) {
        let insns = class.methods.iter().flat_map(|method| &method.code).flat_map(|code| &code.insns);
        insns
            .filter_map(|insn| self.replacement_for(insn))
            .for_each(|made| calls.retain(|call| *call != made));
    }

    fn replacement_for(&self, insn: &Insn) -> Option<&Call> {
        let Insn::Invoke(how, called) = insn else { return None };
        let count = |method: &Member, is_static| argument_kinds(&method.descriptor, is_static).count();
        self.calls.iter().find(|(original, by)| {
            original.split_once('.') == Some((&called.class, &called.name))
                && count(by, true) == count(called, *how == Invoke::Static)
        })
    }

    fn insn(&self, insn: &mut Insn) {
        if let Some((_, replacement)) = self.replacement_for(insn) {
            *insn = Insn::Invoke(Invoke::Static, replacement.clone());
        }
        match insn {
            Insn::Push(constant) => self.constant(constant),
            Insn::Field(_, member) | Insn::Invoke(_, member) => self.member(member),
            Insn::New(class)
            | Insn::NewArray(class)
            | Insn::MultiNewArray(class, _)
            | Insn::CheckCast(class)
            | Insn::InstanceOf(class) => self.class(class),
            Insn::InvokeDynamic(site) => {
                let site = Arc::make_mut(site);
                self.descriptor(&mut site.descriptor);
                site.arguments.iter_mut().for_each(|argument| self.constant(argument));
            }
            _ => {}
        }
    }

    fn constant(&self, constant: &mut Constant) {
        match constant {
            Constant::Class(class) => self.class(class),
            Constant::MethodType(descriptor) => self.descriptor(descriptor),
            Constant::MethodHandle(handle) => self.member(&mut handle.member),
            _ => {}
        }
    }

    pub fn member(&self, member: &mut Arc<Member>) {
        let renamed = self.methods.get(member).cloned();
        let member = Arc::make_mut(member);
        member.name = renamed.unwrap_or_else(|| member.name.clone());
        self.class(&mut member.class);
        self.descriptor(&mut member.descriptor);
    }

    fn class(&self, class: &mut Name) {
        match self.classes.get(class) {
            Some(target) => *class = target.clone(),
            None if class.starts_with('[') => self.descriptor(class),
            None => {}
        }
    }

    fn descriptor(&self, descriptor: &mut Name) {
        let mut renamed = String::new();
        for piece in descriptor.split_inclusive(';') {
            let named = piece.strip_suffix(';').and_then(|piece| piece.split_once('L'));
            match named.and_then(|(before, class)| Some((before, self.classes.get(class)?))) {
                Some((before, target)) => renamed.extend([before, "L", target, ";"]),
                None => renamed.push_str(piece),
            }
        }
        if *renamed != **descriptor {
            *descriptor = renamed.into();
        }
    }
}
