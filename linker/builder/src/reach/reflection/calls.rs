//! Decides which members reflection can call or read, and has their invokers written.

use super::classes::is_name_letter;
use super::{Exposure, Reach};
use crate::lower::{ENTRIES_PER_INVOKER, Entry};
use crate::names::{CONSTRUCTOR, INITIALIZER, UNSAFE};
use crate::universe::{ClassId, Method, MethodId, Shape};
use rookery_compiler::model::{AccessFlags, FieldOp, Insn, parameters};
use rustc_hash::FxHashSet;

const CALLS: &str = "rookery/reflect/Calls";

impl Reach<'_> {
    pub(super) fn want(&mut self, entry: Entry) {
        self.reflection.entries.entry(entry).or_default();
    }

    /// A fork/join task makes an exception like the one that another thread threw.
    pub(super) fn keep_rethrown(&mut self) {
        if !self.is_called("java/util/concurrent/ForkJoinTask", "rethrown") {
            return;
        }
        for class in self.instantiated() {
            let universe = &self.lowerer.universe;
            if universe.extends(class, "java/lang/Throwable") {
                let constructors = ["()V", "(Ljava/lang/Throwable;)V"]
                    .map(|it| universe.declared_method(class, CONSTRUCTOR, it));
                constructors
                    .into_iter()
                    .flatten()
                    .for_each(|constructor| self.want(Entry::Call(constructor)));
                self.expose(class, Exposure::Listed);
            }
        }
    }

    pub(super) fn keep_calls(&mut self) {
        if !self.reflection.abilities.any && !self.is_called(UNSAFE, "allocateInstance") {
            return;
        }
        let [calls, constructs, reads] =
            ["methodInvoker", "constructorInvoker", "constant"].map(|name| self.is_called(CALLS, name));
        let (calls_super, allocates) =
            (self.is_called(CALLS, "specialInvoker"), self.is_called(UNSAFE, "allocateInstance"));
        let words = self.called_words();
        for (class, exposure) in self.reflection.exposed.clone() {
            let declared = &self.lowerer.universe[class];
            if declared.is_library() && declared.name.starts_with("rookery/")
                || declared.component().is_some()
            {
                continue;
            }
            let own_exposure = self.reflection.named.get(&class).copied().unwrap_or(Exposure::Listed);
            for method in self.lowerer.universe.declared_methods(class) {
                let Method { name, access, .. } = &self.lowerer.universe[method];
                let has_super_call = !access.intersects(AccessFlags::ABSTRACT | AccessFlags::STATIC);
                if **name == *CONSTRUCTOR {
                    if constructs && self.may_construct(method, own_exposure) {
                        self.keep_instances(class);
                        self.want(Entry::Call(method));
                    }
                } else if (calls || calls_super)
                    && **name != *INITIALIZER
                    && self.may_call(method, exposure, &words)
                {
                    self.want(Entry::Call(method));
                    if calls_super && has_super_call {
                        self.want(Entry::Special(method));
                    }
                }
            }
            if allocates && own_exposure >= Exposure::Named {
                self.keep_instances(class);
            }
            if reads {
                self.keep_statics(class, exposure);
            }
        }
        self.write_invokers();
    }

    /// The program's own literals, and the words in them that come before a bracket, as in a script.
    pub(super) fn called_words(&self) -> FxHashSet<String> {
        let clues = &self.reflection.clues;
        let texts = clues.own_strings.iter().filter(|_| clues.goes_through_methods);
        let last_word =
            |text: &str| text.rsplit(|it| it == '.' || !is_name_letter(it)).next().map(String::from);
        texts.flat_map(|text| text.split('(')).filter_map(last_word).collect()
    }

    fn may_call(&self, id: MethodId, exposure: Exposure, words: &FxHashSet<String>) -> bool {
        let (universe, clues) = (&self.lowerer.universe, &self.reflection.clues);
        let (method, name) = (&universe[id], &*universe[id].name);
        let is_library = universe[method.class].is_library();
        if exposure == Exposure::Whole
            || clues.sought_in.get(&method.class).is_some_and(|it| it.contains(name))
        {
            return true;
        }
        // The JDK's other methods are closed to the class path.
        if is_library && !method.access.intersects(AccessFlags::PUBLIC | AccessFlags::PROTECTED) {
            return false;
        }
        if clues.sought.contains(name) || !clues.goes_through_methods {
            return clues.sought.contains(name);
        }
        let arity = parameters(&method.descriptor).count();
        let is_getter =
            arity == 0 && !method.is_static() && (name.starts_with("get") || name.starts_with("is"));
        // It brings no other code along.
        let is_alone = |insn: &Insn| {
            !matches!(insn, Insn::Invoke(..) | Insn::InvokeDynamic(_) | Insn::Field(FieldOp::GetStatic, _))
        };
        let is_plain = || {
            self.methods.contains_key(&id)
                || method.code.as_ref().is_some_and(|code| code.insns.iter().all(is_alone))
        };
        let is_factory =
            method.is_static() && arity == 1 && matches!(name, "valueOf" | "fromString" | "of" | "parse");
        let serves_data = || {
            let is_setter = arity == 1 && name.starts_with("set");
            let is_component = arity == 0 && universe.declared_field(method.class, name).is_some();
            is_getter || is_factory || !is_library && (is_setter || is_component || self.is_annotated(id))
        };
        exposure >= Exposure::Open
            || words.contains(name)
            || is_getter && is_plain()
            || exposure >= Exposure::Named && clues.strings.contains(name)
            || exposure >= Exposure::Data && serves_data()
    }

    fn is_annotated(&self, method: MethodId) -> bool {
        let Method { class, name, descriptor, .. } = &self.lowerer.universe[method];
        let mut all = self.reflection.declarations.get(class).into_iter().flat_map(|it| &it.methods);
        all.any(|it| it.name == *name && it.descriptor == *descriptor && it.annotations[0].is_some())
    }

    fn may_construct(&self, constructor: MethodId, exposure: Exposure) -> bool {
        let (universe, clues) = (&self.lowerer.universe, &self.reflection.clues);
        let (method, class) = (&universe[constructor], &universe[universe[constructor].class]);
        let is_public = method.access.contains(AccessFlags::PUBLIC);
        let is_sought = clues.sought_in.get(&method.class).is_some_and(|it| it.contains(CONSTRUCTOR));
        let suits = match exposure {
            _ if is_sought => true,
            // As in `collection.getClass().getConstructor()`.
            Exposure::Listed => {
                let has_instances = self.classes[&method.class].is_instantiated;
                clues.reflects && has_instances && is_public && &*method.descriptor == "()V"
            }
            Exposure::Whole => true,
            // Loaders of services and bundles use no other.
            _ if &*method.descriptor == "()V" => is_public || !class.name.starts_with("java"),
            _ if !clues.reflects => false,
            _ if !class.is_library() => true,
            Exposure::Named => false,
            Exposure::Data => is_public && &*method.descriptor == "(Ljava/lang/String;)V",
            Exposure::Open => is_public,
        };
        suits && !class.access.intersects(AccessFlags::ABSTRACT | AccessFlags::ENUM)
    }

    /// Keeps the initialiser, and the values of the statics that are folded.
    fn keep_statics(&mut self, class: ClassId, exposure: Exposure) {
        let declared = &self.lowerer.universe[class];
        let is_initialized = self.classes[&class].is_initialized;
        let is_closed =
            declared.module().is_some_and(|module| module != "jdk.unsupported") && exposure < Exposure::Whole;
        if declared.shape != Shape::Declared
            || exposure == Exposure::Listed
                && !(is_initialized && (!is_closed || self.reflection.clues.literals.contains(&class)))
        {
            return;
        }
        let is_visible = |access: AccessFlags| {
            access.contains(AccessFlags::STATIC) && (!is_closed || access.contains(AccessFlags::PUBLIC))
        };
        let visible: Vec<_> = declared
            .fields
            .iter()
            .copied()
            .filter(|&it| is_visible(self.lowerer.universe[it].access))
            .collect();
        self.lowerer.find_constants(class);
        for field in visible {
            match &self.lowerer.universe[field] {
                it if it.is_stored() => self.initialize(class),
                _ => self.want(Entry::Constant(field)),
            }
        }
    }

    pub(super) fn write_invokers(&mut self) {
        let unwritten = self.reflection.entries.iter().filter(|(_, place)| place.is_none());
        for batch in unwritten.map(|(&entry, _)| entry).collect::<Vec<_>>().chunks(ENTRIES_PER_INVOKER) {
            let invoker = self.lowerer.add_invoker(batch);
            self.instantiate(invoker);
            (0..)
                .zip(batch)
                .for_each(|(number, entry)| self.reflection.entries[entry] = Some((invoker, number)));
        }
    }
}
