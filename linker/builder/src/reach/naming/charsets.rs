//! A charset is kept if one of its names is a word of a string literal.

use super::Reach;
use super::catalogue::{Entry, list};
use crate::library::Library;
use crate::names::{CONSTRUCTOR, text_of};
use rookery_compiler::model::{Constant, Insn};
use rookery_compiler::{Annotations, read_class};
use std::collections::{BTreeMap, BTreeSet};

const CATALOGUE: &str = "charsets";
const CHARSET: &str = "java/nio/charset/Charset";
const STANDARD: &str = "sun/nio/cs/";
const EXTENDED: &str = "sun/nio/cs/ext/";
/// It must exist before any of its charsets, which ask it for their aliases.
const PROVIDER: &str = "sun/nio/cs/ext/ExtendedCharsets";
/// Those that every program has, in the overlay of `Charset`.
const BUILT_IN: &str =
    "UTF_8 US_ASCII ISO_8859_1 UTF_16 UTF_16BE UTF_16LE UTF_32 UTF_32BE UTF_32LE ISO_8859_15 MS1252";

#[derive(Default)]
pub struct Charsets {
    /// The class for each name and alias, in lower case.
    known: BTreeMap<String, String>,
    chosen: BTreeSet<String>,
    /// Names that the JDK's own code looks up.
    needed: BTreeSet<String>,
    literals_tried: usize,
    wants_all: bool,
}

impl Charsets {
    pub fn note_program(&mut self, is_own: bool, insn: &Insn) {
        self.wants_all |= is_own && calls(insn, "availableCharsets");
    }

    pub fn note_library(&mut self, class: &str, insn: &Insn, before: &[Insn]) {
        // One charset may be made of others.
        let is_charset = class.starts_with(EXTENDED) && class != PROVIDER;
        let name = if calls(insn, "forName") { before.last() } else { Some(insn).filter(|_| is_charset) };
        if let Some(Insn::Push(literal @ Constant::String(_))) = name {
            self.needed
                .extend(text_of(literal).filter(|name| name.len() < 40).map(|name| name.to_lowercase()));
        }
    }
}

fn calls(insn: &Insn, method: &str) -> bool {
    matches!(insn, Insn::Invoke(_, member) if *member.name == *method && *member.class == *CHARSET)
}

impl Reach<'_> {
    /// For `--keep`. Returns whether the JDK has such a charset.
    pub(in crate::reach) fn keep_charset(&mut self, name: &str) -> bool {
        let charsets = &mut self.naming.charsets;
        charsets.wants_all |= name == "*";
        charsets.needed.insert(name.to_lowercase());
        name == "*" || read_tables(&self.lowerer.universe.library).contains_key(&name.to_lowercase())
    }

    pub(super) fn keep_charsets(&mut self) {
        if self.catalogue(CATALOGUE).is_none() {
            return;
        }
        let Charsets { known, chosen, needed, literals_tried, wants_all } = &mut self.naming.charsets;
        if known.is_empty() {
            *known = read_tables(&self.lowerer.universe.library);
            known.retain(|_, class| !BUILT_IN.split(' ').any(|it| class.strip_prefix(STANDARD) == Some(it)));
        }
        let literals =
            self.naming.literals.iter().skip(*literals_tried).map(|literal| literal.to_lowercase());
        for literal in literals.chain(needed.iter().cloned()) {
            // Alone, a number such as 437 may be an alias; within a sentence it is only a number.
            let words =
                literal.split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_".contains(letter));
            let names = words.filter(|word| word.contains(char::is_alphabetic)).chain([&*literal]);
            chosen.extend(names.filter_map(|name| known.get(name)).cloned());
        }
        *literals_tried = self.naming.literals.len();
        let kept = || known.iter().filter(|(_, class)| *wants_all || chosen.contains(*class));
        let mut entries: Vec<_> =
            kept().map(|(name, class)| (name.clone(), Entry::Instance(class.clone()))).collect();
        if kept().any(|(_, class)| class.starts_with(EXTENDED)) {
            entries.push((" provider".into(), Entry::Instance(PROVIDER.into())));
        }
        let one_name_each: BTreeMap<_, _> = kept().map(|(name, class)| (class, name)).collect();
        entries.push((" kept".into(), Entry::Text(list(one_name_each.into_values()))));
        let all = list(known.keys());
        self.fill(CATALOGUE, || all, entries);
    }
}

/// The JDK keeps its tables as code, of which the string constants say enough.
fn read_tables(library: &Library) -> BTreeMap<String, String> {
    let pairs = |table: &str| -> Vec<(String, String)> {
        let strings =
            strings_between_calls(library, &format!("{STANDARD}StandardCharsets${table}"), "init").concat();
        strings.as_chunks().0.iter().map(|[key, value]| (key.clone(), value.clone())).collect()
    };
    let classes = pairs("Classes").into_iter();
    let mut known: BTreeMap<_, _> =
        classes.map(|(name, class)| (name, format!("{STANDARD}{class}"))).collect();
    for (alias, name) in pairs("Aliases") {
        known.extend(known.get(&name).cloned().map(|class| (alias, class)));
    }
    for row in strings_between_calls(library, PROVIDER, CONSTRUCTOR) {
        if let [name, class, aliases @ ..] = &row[..] {
            for name in aliases.iter().chain([name]) {
                known.entry(name.to_lowercase()).or_insert_with(|| format!("{EXTENDED}{class}"));
            }
        }
    }
    known
}

fn strings_between_calls(library: &Library, class: &str, method: &str) -> Vec<Vec<String>> {
    let Some(Ok(class)) = library.class_bytes(class).map(|bytes| read_class(&bytes, Annotations::Skip))
    else {
        return Vec::new();
    };
    let codes = class.methods.iter().filter(|it| *it.name == *method).flat_map(|it| &it.code);
    let rows = codes.flat_map(|code| code.insns.split(|insn| matches!(insn, Insn::Invoke(..))));
    let string = |insn: &Insn| match insn {
        Insn::Push(literal @ Constant::String(_)) => text_of(literal),
        _ => None,
    };
    rows.map(|row| row.iter().filter_map(string).collect()).collect()
}
