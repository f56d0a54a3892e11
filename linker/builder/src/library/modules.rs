//! The JDK's modules. Most programs need only the first few, so the rest are opened when a name is first missed.

use super::jimage::{Place, RuntimeImage};
use crate::classpath::archive::Archive;
use crate::{Error, Result};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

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
const BASE_JMOD: &str = "jmods/java.base.jmod";
const IMAGE: &str = "lib/modules";

/// The file in which the JDK at `home` keeps `java.base`. Some JDKs come without jmods.
pub fn base_module(home: &Path) -> Option<PathBuf> {
    [BASE_JMOD, IMAGE].into_iter().map(|file| home.join(file)).find(|path| path.is_file())
}

pub struct Module {
    pub name: &'static str,
    store: Store,
}

enum Store {
    Jmod(Archive),
    Image(Rc<RuntimeImage>, FxHashMap<Box<str>, Place>),
}

pub struct Modules {
    home: PathBuf,
    /// Unless the JDK has jmods.
    image: Option<Rc<RuntimeImage>>,
    usual: Vec<Module>,
    /// `None` once the JDK has proved to lack it.
    others: Vec<(&'static str, OnceCell<Option<Module>>)>,
}

impl Modules {
    pub fn open(jdk: &Path) -> Result<Modules> {
        let base = base_module(jdk).ok_or_else(|| Error::NoModule(jdk.into(), USUAL[0]))?;
        let image = base.ends_with(IMAGE).then(|| RuntimeImage::open(&base)).transpose()?.map(Rc::new);
        let others = OTHERS.split(' ').map(|name| (name, OnceCell::new())).collect();
        let mut modules = Modules { home: jdk.into(), image, usual: Vec::new(), others };
        modules.usual = USUAL.iter().map(|name| modules.open_one(name)).collect::<Result<_>>()?;
        Ok(modules)
    }

    fn open_one(&self, name: &'static str) -> Result<Module> {
        let jmod = self.home.join(format!("jmods/{name}.jmod"));
        let store = match &self.image {
            Some(image) => image.files_of(name).map(|files| Store::Image(image.clone(), files)),
            None => jmod.is_file().then(|| Archive::open(&jmod)).transpose()?.map(Store::Jmod),
        };
        Ok(Module { name, store: store.ok_or_else(|| Error::NoModule(self.home.clone(), name))? })
    }

    fn other<'a>(
        &'a self,
        (name, module): &'a (&'static str, OnceCell<Option<Module>>),
    ) -> Option<&'a Module> {
        module.get_or_init(|| self.open_one(name).ok()).as_ref()
    }

    /// That of the JDK.
    pub fn home(&self) -> &Path {
        &self.home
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
        self.usual.iter().find(|module| module.holds(file)).map(|module| module.name)
    }

    /// The module with a class file or resource, named as on a class path.
    pub fn holding(&self, file: &str) -> Option<&Module> {
        let others = self.others.iter().take_while(|_| ROOTS.iter().any(|root| file.starts_with(root)));
        let mut all = self.usual.iter().chain(others.filter_map(|other| self.other(other)));
        all.find(|module| module.holds(file))
    }

    /// A file by its path in a jmod. All but those in `classes/` lie in the JDK's home too.
    pub fn file(&self, path: &str) -> Result<Option<Vec<u8>>> {
        match (path.strip_prefix(CLASSES), &self.usual[0].store) {
            (Some(file), _) if let Some((start, end)) = file.split_once('*') => {
                let found =
                    self.usual[0].files().filter(|it| it.starts_with(start) && it.ends_with(end)).max();
                found.map_or(Ok(None), |file| self.usual[0].read(file))
            }
            (Some(file), _) => self.holding(file).map_or(Ok(None), |module| module.read(file)),
            (None, Store::Jmod(base)) => base.read(path),
            (None, Store::Image(..)) => Ok(std::fs::read(self.home.join(path)).ok()),
        }
    }
}

impl Module {
    /// Whether its classes need no more than the overlays give them, to find what they load by name.
    pub fn is_usual(name: &str) -> bool {
        USUAL.contains(&name)
    }

    /// Its class files and resources, in no order.
    pub fn files(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        match &self.store {
            Store::Jmod(archive) => Box::new(archive.names().filter_map(|name| name.strip_prefix(CLASSES))),
            Store::Image(_, files) => Box::new(files.keys().map(|name| &**name)),
        }
    }

    fn holds(&self, file: &str) -> bool {
        match &self.store {
            Store::Jmod(archive) => archive.contains(&[CLASSES, file].concat()),
            Store::Image(_, files) => files.contains_key(file),
        }
    }

    pub fn read(&self, file: &str) -> Result<Option<Vec<u8>>> {
        match &self.store {
            Store::Jmod(archive) => archive.read(&[CLASSES, file].concat()),
            Store::Image(image, files) => {
                let bytes = files.get(file).map(|&place| image.read(place)).transpose();
                bytes.map_err(|cause| Error::file(self.describe(file), cause))
            }
        }
    }

    /// How messages name one of its files.
    pub fn describe(&self, file: &str) -> String {
        match &self.store {
            Store::Jmod(archive) => archive.describe(file),
            Store::Image(image, _) => format!("{}!/{}/{file}", image.path().display(), self.name),
        }
    }
}
