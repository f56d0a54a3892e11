//! The source files around a program's own, and a record of those that javac looked at.

use super::text;
use crate::files;
use anyhow::{Context, Result};
use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const MAX_SOURCE_BYTES: u64 = 64 << 20;

pub fn read_source(path: &Path, encoding: Option<&'static Encoding>) -> Result<String> {
    let bytes = files::read(path, MAX_SOURCE_BYTES, "a source file")?;
    let mut text = text::decode(&bytes, encoding).with_context(|| path.display().to_string())?;
    if text.starts_with("#!") {
        // Its end stays, so that the other lines keep their numbers.
        text.drain(..text.find(['\n', '\r']).unwrap_or(text.len()));
    }
    Ok(text)
}

/// What javac asked for.
#[derive(Default, Serialize, Deserialize)]
pub struct Lookups {
    /// The package of the program's own file.
    pub package: String,
    pub listed_packages: BTreeSet<String>,
    pub read_classes: BTreeSet<String>,
}

pub struct Siblings<'a> {
    pub program: &'a Path,
    pub encoding: Option<&'static Encoding>,
}

impl Siblings<'_> {
    /// The program's package lies in the program's folder, even one that is not named after it.
    fn folder(&self, own_package: &str, package: &str) -> PathBuf {
        let folder = self.program.parent().unwrap_or(Path::new(""));
        if package == own_package {
            return folder.into();
        }
        let own: PathBuf = own_package.split_terminator('.').collect();
        let depth = own.components().count();
        let is_nested = || files::folder_of(self.program).canonicalize().is_ok_and(|at| at.ends_with(&own));
        let root = match folder.ancestors().nth(depth) {
            Some(root) if folder.ends_with(&own) => root.into(),
            _ if is_nested() => folder.join("../".repeat(depth)),
            _ => folder.into(),
        };
        root.join(package.replace('.', "/"))
    }

    /// A package's source files other than the program's own, by simple name.
    pub fn list(&self, own_package: &str, package: &str) -> BTreeMap<String, PathBuf> {
        let folder = self.folder(own_package, package);
        let entries = Path::new(".").join(&folder).read_dir().into_iter().flatten().flatten();
        let source = |entry: std::fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            Some((name.strip_suffix(".java")?.to_string(), folder.join(name)))
        };
        let is_sibling = |(name, path): &(String, PathBuf)| {
            path != self.program && !name.contains(['-', '.']) && path.is_file()
        };
        entries.filter_map(source).filter(is_sibling).collect()
    }

    pub fn read(&self, own_package: &str, class: &str) -> Result<String> {
        let (package, name) = class.rsplit_once('.').unwrap_or(("", class));
        read_source(&self.folder(own_package, package).join(format!("{name}.java")), self.encoding)
    }

    /// Hashes the answers that `lookups` would get, given the texts of the sources that they read.
    /// A file that no source mentions cannot change the outcome, so it does not count.
    pub fn digest(&self, lookups: &Lookups, texts: &[&str]) -> [u8; 32] {
        let is_separator = |character: char| {
            character.is_ascii_whitespace() || "(){}[]<>.,;:@&|=+-*/!?^%~\"'".contains(character)
        };
        let words: BTreeSet<_> = texts.iter().flat_map(|text| text.split(is_separator)).collect();
        let has_escapes = words.iter().any(|word| word.contains("\\u"));
        let mentioned = |package: &String| {
            let names = self.list(&lookups.package, package).into_keys();
            names.filter(|name| has_escapes || words.contains(name.as_str())).collect::<Vec<_>>()
        };
        let listings: Vec<_> = lookups.listed_packages.iter().map(mentioned).collect();
        blake3::hash(&crate::cache::encode(&(texts, listings))).into()
    }
}
