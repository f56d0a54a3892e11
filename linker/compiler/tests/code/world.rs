//! A world of the classes in one folder. Whatever else they name is an empty class with opaque methods.

use rookery_compiler::model::{AccessFlags, Class, Code, Constant, Insn, Invoke, Member, Name};
use rookery_compiler::*;
use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Default)]
pub struct Folder {
    path: PathBuf,
    classes: HashMap<Name, Option<Arc<Class>>>,
    methods: HashMap<Member, MethodId>,
    bodies: Vec<Arc<Body>>,
    symbols: HashMap<Constant, u32>,
}

impl Folder {
    pub fn new(path: PathBuf) -> Folder {
        Folder { path, ..Folder::default() }
    }

    pub fn load(&mut self, name: &Name) -> Option<Arc<Class>> {
        let read = || std::fs::read(self.path.join(format!("{name}.class"))).ok();
        let parse = |bytes: Vec<u8>| Arc::new(read_class(&bytes, Annotations::Skip).unwrap());
        self.classes.entry(name.clone()).or_insert_with(|| read().map(parse)).clone()
    }

    pub fn add(&mut self, body: Body) -> MethodId {
        self.bodies.push(Arc::new(body));
        MethodId(self.bodies.len() as u32 - 1)
    }

    pub fn method(&mut self, member: &Member, is_static: bool) -> MethodId {
        if let Some(&known) = self.methods.get(member) {
            return known;
        }
        let Member { class, name, descriptor } = member.clone();
        let owner = self.load(&class);
        let mut methods = owner.iter().flat_map(|it| &it.methods);
        let method = methods.find(|it| it.name == name && it.descriptor == descriptor);
        let is_final =
            |access: AccessFlags| access & (AccessFlags::FINAL | AccessFlags::STATIC) == AccessFlags::FINAL;
        let is_root_constructor =
            matches!(&*class, "java/lang/Object" | "java/lang/Record") && &*name == "<init>";
        let code = method.and_then(|it| it.code.clone());
        let code = code.or(is_root_constructor.then(|| Code::new(vec![Insn::Return(None)])));
        let id = self.add(Body {
            is_static,
            is_synchronized: method.is_some_and(|it| it.access.contains(AccessFlags::SYNCHRONIZED)),
            freezes: &*name == "<init>"
                && owner.iter().flat_map(|it| &it.fields).any(|it| is_final(it.access)),
            inlining: if code.is_some() { Inlining::IfSmall } else { Inlining::Never },
            code: code.unwrap_or_default(),
            class,
            name,
            descriptor,
        });
        self.methods.insert(member.clone(), id);
        id
    }
}

impl World for Folder {
    fn body(&mut self, method: MethodId) -> Arc<Body> {
        self.bodies[method.0 as usize].clone()
    }

    fn class(&mut self, name: &Name) -> ClassInfo {
        let word = self.object(&Constant::Class(name.clone()));
        let has_initializer = |class: Arc<Class>| class.methods.iter().any(|it| &*it.name == "<clinit>");
        let needs_initialization = self.load(name).is_some_and(has_initializer);
        ClassInfo {
            address: word,
            selector: word,
            statics: word,
            instance_bytes: 64,
            is_interface: false,
            needs_initialization,
        }
    }

    fn is_subtype(&mut self, class: &Name, of: &Name) -> bool {
        let Some(loaded) = self.load(class).filter(|_| class != of) else { return class == of };
        loaded.superclass.iter().chain(&loaded.interfaces).any(|parent| self.is_subtype(parent, of))
    }

    fn field(&mut self, field: &Member) -> FieldInfo {
        let owner = self.load(&field.class);
        let found = owner.iter().flat_map(|it| &it.fields).enumerate().find(|it| it.1.name == field.name);
        let (index, access) = found.map_or((0, AccessFlags::empty()), |(index, it)| (index + 1, it.access));
        FieldInfo {
            class: field.class.clone(),
            offset: 8 + 8 * index as u32,
            is_volatile: access.contains(AccessFlags::VOLATILE),
            is_final: access.contains(AccessFlags::FINAL),
        }
    }

    fn callee(&mut self, _: MethodId, how: Invoke, method: &Member, receiver: Option<&Name>) -> Callee {
        let is_final =
            self.load(&method.class).is_some_and(|class| class.access.contains(AccessFlags::FINAL));
        match (how, receiver) {
            (Invoke::Virtual | Invoke::Interface, Some(class)) => {
                Callee::Direct(self.method(&Member { class: class.clone(), ..method.clone() }, false))
            }
            (Invoke::Virtual, None) if !is_final => Callee::Virtual { slot: Word::Known(0) },
            (Invoke::Interface, None) => Callee::Interface { selector: Word::Known(8) },
            _ => Callee::Direct(self.method(method, how == Invoke::Static)),
        }
    }

    fn object(&mut self, constant: &Constant) -> Word {
        let next = self.symbols.len() as u32;
        Word::Symbol(*self.symbols.entry(constant.clone()).or_insert(next))
    }
}
