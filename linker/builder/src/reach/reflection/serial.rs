//! Keeps what the JDK's serialization finds by reflection.

use super::{Exposure, Reach};
use crate::lower::Entry;
use crate::names::{CONSTRUCTOR, PRIMITIVES};
use crate::universe::{ClassId, Shape};

const SERIALIZABLE: &str = "java/io/Serializable";
const HOOKS: [&str; 5] = ["writeObject", "readObject", "readObjectNoData", "writeReplace", "readResolve"];
/// What a stream from another program is likely to hold, though this one makes none.
const USUAL: &str = "java/lang/Boolean java/lang/Byte java/lang/Character java/lang/Short java/lang/Integer \
    java/lang/Long java/lang/Float java/lang/Double java/math/BigDecimal java/math/BigInteger java/time/Ser \
    java/util/ArrayDeque java/util/ArrayList java/util/Arrays$ArrayList java/util/CollSer java/util/Date \
    java/util/HashMap java/util/HashSet java/util/LinkedHashMap java/util/LinkedHashSet java/util/LinkedList \
    java/util/TreeMap java/util/TreeSet java/util/UUID [Ljava/lang/String;";

impl Reach<'_> {
    pub(super) fn keep_serializable(&mut self) {
        if !self.is_called("java/io/ObjectStreamClass", CONSTRUCTOR) {
            return;
        }
        if self.is_called("java/io/ObjectInputStream", "readOrdinaryObject") {
            self.keep_readable();
        }
        let named = self.reflection.named.keys().copied();
        for class in self.instantiated().into_iter().chain(named.collect::<Vec<_>>()) {
            if self.lowerer.universe.extends(class, SERIALIZABLE) && self.reflection.serialized.insert(class)
            {
                self.keep_serial_members(class);
            }
        }
    }

    /// Lets a stream bring instances that the program never makes.
    fn keep_readable(&mut self) {
        let mut classes: Vec<_> = self.classes.keys().copied().collect();
        classes.retain(|&class| {
            self.is_own(class) || self.reflection.named.get(&class) >= Some(&Exposure::Data)
        });
        if self.reflection.clues.reads_objects {
            let arrays = PRIMITIVES.iter().map(|it| format!("[{}", it.descriptor));
            let usual = USUAL.split_whitespace().map(String::from).chain(arrays);
            classes.extend(usual.filter_map(|name| self.keep_class(&name)));
        }
        for class in classes {
            if self.lowerer.universe.extends(class, SERIALIZABLE) {
                self.keep_instances(class);
                if self.is_own(class) {
                    self.expose(class, Exposure::Data);
                }
            }
        }
    }

    fn keep_serial_members(&mut self, class: ClassId) {
        self.expose(class, Exposure::Listed);
        let universe = &self.lowerer.universe;
        let chain: Vec<_> = universe.chain(class).collect();
        let mut methods: Vec<_> = chain
            .iter()
            .flat_map(|&it| HOOKS.map(|hook| universe.methods_named(it, hook)))
            .flatten()
            .copied()
            .collect();
        let constructed = match universe.extends(class, "java/io/Externalizable") {
            true => Some(class),
            false => chain.iter().copied().find(|&it| !universe.extends(it, SERIALIZABLE)),
        };
        methods.extend(constructed.and_then(|it| universe.declared_method(it, CONSTRUCTOR, "()V")));
        if universe.extends(class, "java/lang/Record") {
            methods.extend(universe.methods_named(class, CONSTRUCTOR));
        }
        let host =
            universe[class].name.split_once("$$Lambda").filter(|_| universe[class].shape == Shape::Generated);
        if let Some(host) = host.and_then(|(host, _)| universe.loaded(host)) {
            self.seek(host, "$deserializeLambda$");
        }
        methods.into_iter().for_each(|method| self.want(Entry::Call(method)));
        for owner in chain {
            self.lowerer.find_constants(owner);
            for name in ["serialVersionUID", "serialPersistentFields"] {
                match self.lowerer.universe.declared_field(owner, name) {
                    Some(field) if self.lowerer.universe[field].is_stored() => self.initialize(owner),
                    Some(field) => self.want(Entry::Constant(field)),
                    None => {}
                }
            }
        }
    }
}
