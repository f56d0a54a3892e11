//! Keeps what the JDK's security code makes by name: the engines of its providers, and the parts of certificates.

use super::Reach;
use crate::names::{CONSTRUCTOR, text_of};
use crate::universe::ClassId;
use rookery_compiler::model::Constant;

const PACKAGES: [&str; 2] = ["sun/security/", "com/sun/crypto/"];
const EXTENSION: &str = "sun/security/x509/Extension";

#[derive(Default)]
pub struct Providers {
    /// The literals that have yet to be tried.
    names: Vec<String>,
    /// Each with the class whose `getInstance` would make it, as `Cipher`'s makes a `CipherSpi`.
    waiting: Vec<(String, ClassId)>,
}

impl Providers {
    /// Looks at a constant in the code of a class.
    pub fn note(&mut self, class: &str, constant: &Constant) {
        if PACKAGES.iter().any(|package| class.starts_with(package)) {
            match constant {
                Constant::Class(name) => self.names.push(name.to_string()),
                _ => self.names.extend(text_of(constant).filter(|text| text.contains('.'))),
            }
        }
    }
}

impl Reach<'_> {
    pub(super) fn keep_engines(&mut self) {
        let names = std::mem::take(&mut self.reflection.providers.names);
        for name in names.iter().flat_map(|list| list.split('|')).map(|name| name.replace('.', "/")) {
            let universe = &mut self.lowerer.universe;
            let is_jdks = universe.library.modules.usual_holder(&format!("{name}.class")).is_some();
            let Some(class) = is_jdks.then(|| universe.try_load(&name)).flatten() else { continue };
            let kinds = universe.chain(class).filter_map(|it| universe[it].name.strip_suffix("Spi"));
            if let Some(kind) = kinds.last() {
                self.reflection.providers.waiting.push((kind.into(), class));
            } else if universe.extends(class, EXTENSION) {
                self.seek(class, CONSTRUCTOR);
            } else if universe[class].is_interface() {
                self.mention(class);
            }
        }
        for (kind, class) in std::mem::take(&mut self.reflection.providers.waiting) {
            match self.is_called(&kind, "getInstance") {
                true => self.seek(class, CONSTRUCTOR),
                false => self.reflection.providers.waiting.push((kind, class)),
            }
        }
    }
}
