//! Foresees the lists of interfaces that proxies may have.

use super::describe::is_method;
use super::{Exposure, Reach};
use crate::lower::{Entry, Proxied};
use crate::names::{CONSTRUCTOR, OBJECT, class_of};
use crate::symbols::OrderedSet;
use crate::universe::ClassId;
use rookery_compiler::model::{AccessFlags, parameters};

impl Reach<'_> {
    pub(super) fn keep_proxies(&mut self) {
        if !self.is_called("java/lang/reflect/Proxy", "classFor") {
            return;
        }
        if self.reflection.clues.makes_proxies {
            for list in self.likely_interface_lists() {
                self.reflection.proxies.entry(list).or_default();
            }
        }
        let unwritten = self.reflection.proxies.iter().filter(|(_, class)| class.is_none());
        for interfaces in unwritten.map(|(list, _)| list.clone()).collect::<Vec<_>>() {
            self.reflection.proxies[&interfaces] = Some(self.write_proxy(&interfaces));
        }
        // A handler is likely to pass on the calls that it gets.
        for (own, declared) in self.reflection.proxy_methods.clone() {
            let method = &self.lowerer.universe[declared];
            let is_default = !method.is_abstract() && self.lowerer.universe[method.class].is_interface();
            if self.methods.contains_key(&own) {
                self.want(Entry::Call(declared));
                if is_default && self.is_called("java/lang/reflect/Proxy", "invokeDefault") {
                    self.want(Entry::Special(declared));
                }
            }
        }
    }

    fn likely_interface_lists(&self) -> Vec<Vec<ClassId>> {
        let (universe, named) = (&self.lowerer.universe, &self.reflection.named);
        let at_least =
            |least| named.iter().filter(move |&(_, &level)| level >= least).map(|(&class, _)| class);
        let is_interface = |&class: &ClassId| universe[class].is_interface();
        let mut lists: Vec<_> = at_least(Exposure::Named).filter(is_interface).map(|it| vec![it]).collect();
        // As `getInterfaces` gives them.
        lists.extend(at_least(Exposure::Open).map(|class| universe[class].interfaces.clone()));
        let wrapper = universe.loaded("sun/invoke/WrapperInstance").map(|it| vec![None, Some(it)]);
        for list in self.reflection.clues.interface_lists.iter().chain(&wrapper) {
            let filled = |variable| list.iter().map(|it| it.unwrap_or(variable)).collect();
            match list.iter().filter(|it| it.is_none()).count() {
                0 => lists.push(list.iter().flatten().copied().collect()),
                1 => lists.extend(at_least(Exposure::Open).filter(is_interface).map(filled)),
                _ => {}
            }
        }
        lists.extend(self.callback_interfaces().into_iter().map(|it| vec![it]));
        let is_open = |&class: &ClassId| universe[class].file.permitted_subclasses.is_empty();
        lists.retain(|list| {
            list.iter().all(is_open) && !(1..list.len()).any(|at| list[..at].contains(&list[at]))
        });
        lists
    }

    /// A script may pass a function where a method that it names, or a constructor, takes an interface.
    fn callback_interfaces(&self) -> OrderedSet<ClassId> {
        let (universe, words) = (&self.lowerer.universe, self.called_words());
        let called = self
            .reflection
            .entries
            .keys()
            .filter_map(|it| if let Entry::Call(method) = *it { Some(&universe[method]) } else { None });
        let named = called.filter(|it| {
            words.contains(&if *it.name == *CONSTRUCTOR {
                universe[it.class].simple_name()
            } else {
                it.name.to_string()
            })
        });
        let types =
            named.flat_map(|it| parameters(&it.descriptor)).filter_map(|it| universe.loaded(class_of(it)));
        let abstracts = |class| {
            universe.declared_methods(class).into_iter().filter(|&it| universe[it].is_abstract()).count()
        };
        types.filter(|&class| universe[class].is_interface() && (1..=2).contains(&abstracts(class))).collect()
    }

    fn write_proxy(&mut self, interfaces: &[ClassId]) -> ClassId {
        let mut owners = Vec::from_iter(self.lowerer.universe.loaded(OBJECT));
        interfaces.iter().for_each(|&interface| self.add_with_superinterfaces(interface, &mut owners));
        let mut methods: Vec<Proxied> = Vec::new();
        for &owner in &owners {
            self.expose(owner, Exposure::Listed);
            for (slot, it) in self.declarations(owner).methods.iter().filter(|it| is_method(it)).enumerate() {
                let universe = &self.lowerer.universe;
                let access = AccessFlags::from_bits_truncate(it.access);
                let is_virtual = access.contains(AccessFlags::PUBLIC)
                    && !access.intersects(AccessFlags::STATIC | AccessFlags::FINAL);
                let Some(method) =
                    universe.declared_method(owner, &it.name, &it.descriptor).filter(|_| is_virtual)
                else {
                    continue;
                };
                let is_same = |known: &Proxied| {
                    universe[known.method].name == it.name
                        && universe[known.method].descriptor == it.descriptor
                };
                if !methods.iter().any(is_same) {
                    methods.push(Proxied { method, slot });
                }
            }
        }
        let (class, written) =
            self.lowerer.add_proxy(interfaces, &methods, self.reflection.proxies.values().flatten().count());
        self.reflection.proxy_methods.extend(written.into_iter().zip(methods.iter().map(|it| it.method)));
        self.keep_instances(class);
        if self.is_called("java/lang/reflect/Proxy", "getProxyClass") {
            self.seek(class, CONSTRUCTOR);
        }
        class
    }

    /// Each comes before those that it extends, so that its own declarations are found first.
    fn add_with_superinterfaces(&self, interface: ClassId, found: &mut Vec<ClassId>) {
        let universe = &self.lowerer.universe;
        // A class is loaded after its supertypes.
        for &supertype in universe[interface].supertypes.iter().rev() {
            if !found.contains(&supertype) {
                found.push(supertype);
            }
        }
    }
}
