//! The JDK's modules. Most programs need only the first few, so the rest are opened when a name is first missed.

use crate::classpath::archive::Archive;
use crate::{Error, Result};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

/// Those that have overlays come first.
const USUAL: [&str; 3] = ["java.base", "java.logging", "jdk.unsupported"];
/// The others that a program on the class path can see, less the JDK's own tools.
const OTHERS: &str = "java.sql java.xml jdk.localedata jdk.charsets jdk.random jdk.zipfs java.compiler \
    java.datatransfer java.desktop java.instrument java.management java.management.rmi java.naming java.net.http \
    java.prefs java.rmi java.scripting java.security.jgss java.security.sasl java.smartcardio java.sql.rowset \
    java.transaction.xa java.xml.crypto jdk.accessibility jdk.dynalink jdk.httpserver jdk.jsobject jdk.management \
    jdk.crypto.ec jdk.net jdk.nio.mapmode jdk.security.auth jdk.xml.dom";
/// Every package of theirs starts with one of these.
const ROOTS: [&str; 9] =
    ["java/", "javax/", "jdk/", "sun/", "com/sun/", "org/w3c/", "org/xml/", "org/ietf/", "org/jcp/"];
const CLASSES: &str = "classes/";

pub struct Module {
    pub name: &'static str,
    pub archive: Archive,
}

pub struct Modules {
    folder: PathBuf,
    usual: Vec<Module>,
    /// `None` once the JDK has proved to lack it.
    others: Vec<(&'static str, OnceCell<Option<Module>>)>,
}

impl Modules {
    pub fn open(jdk: &Path) -> Result<Modules> {
        let folder = jdk.join("jmods");
        let usual = USUAL.iter().map(|name| open(&folder, name)).collect::<Result<_>>()?;
        Ok(Modules { folder, usual, others: OTHERS.split(' ').map(|name| (name, OnceCell::new())).collect() })
    }

    fn other<'a>(
        &'a self,
        (name, module): &'a (&'static str, OnceCell<Option<Module>>),
    ) -> Option<&'a Module> {
        module.get_or_init(|| open(&self.folder, name).ok()).as_ref()
    }

    /// That of the JDK.
    pub fn home(&self) -> &Path {
        self.folder.parent().unwrap_or(&self.folder)
    }

    pub fn named(&self, name: &str) -> Option<&Module> {
        let other = || self.other(self.others.iter().find(|(other, _)| *other == name)?);
        self.usual.iter().find(|module| module.name == name).or_else(other)
    }

    /// The classes in the `java` and `javax` packages of the modules that most programs could mean.
    pub fn standard_classes(&self) -> impl Iterator<Item = &str> {
        let modules =
            self.usual.iter().chain(["java.sql", "java.xml"].into_iter().filter_map(|it| self.named(it)));
        let classes = modules.flat_map(Module::files).filter_map(|file| file.strip_suffix(".class"));
        classes.filter(|class| class.starts_with("java"))
    }

    /// Opens no other module, for the sake of a class that may well be in none.
    pub fn usual_holder(&self, file: &str) -> Option<&'static str> {
        let entry = [CLASSES, file].concat();
        self.usual.iter().find(|module| module.archive.contains(&entry)).map(|module| module.name)
    }

    /// The module with a class file or resource, named as on a class path.
    pub fn holding(&self, file: &str) -> Option<&Module> {
        let entry = [CLASSES, file].concat();
        let others = self.others.iter().take_while(|_| ROOTS.iter().any(|root| file.starts_with(root)));
        let mut all = self.usual.iter().chain(others.filter_map(|other| self.other(other)));
        all.find(|module| module.archive.contains(&entry))
    }
}

impl Module {
    /// Whether its classes need no more than the overlays give them, to find what they load by name.
    pub fn is_usual(name: &str) -> bool {
        USUAL.contains(&name)
    }

    /// Its class files and resources, in no order.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.archive.names().filter_map(|name| name.strip_prefix(CLASSES))
    }

    pub fn read(&self, file: &str) -> Result<Option<Vec<u8>>> {
        self.archive.read(&[CLASSES, file].concat())
    }
}

fn open(folder: &Path, name: &'static str) -> Result<Module> {
    match folder.join(format!("{name}.jmod")) {
        path if path.is_file() => Ok(Module { name, archive: Archive::open(&path)? }),
        path => Err(Error::NoModule(path)),
    }
}
