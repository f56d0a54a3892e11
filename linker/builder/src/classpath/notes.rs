//! Whose classes are whose, and the notes that go along with class files in memory, a line an entry.

use super::{ClassPath, Entry, Files};

pub const FOLDER: &str = "META-INF/rookery/";
/// The patterns of `--keep`. Each must match something.
pub const TO_KEEP: &str = "META-INF/rookery/to-keep";
/// The arguments and properties of a run that seem to name classes.
pub const SETTINGS: &str = "META-INF/rookery/settings";
/// In an image's inputs: the patterns that it was linked with, and the classes that were a third party's.
pub const KEPT: &str = "META-INF/rookery/kept";
pub const THIRD_PARTY: &str = "META-INF/rookery/third-party";

impl ClassPath {
    /// The files that pass on, among those in memory, what to keep and how the program will be run.
    pub fn notes(patterns: &[String], settings: &[String]) -> Files {
        let may_name_class = |setting: &&String| {
            let name = setting.rsplit('=').next().unwrap_or_default();
            let is_qualified = name.contains('.') || setting.contains('=');
            let is_name = name.chars().all(|it| it.is_alphanumeric() || "._$".contains(it));
            is_qualified
                && is_name
                && name.rsplit('.').next().is_some_and(|it| it.starts_with(char::is_uppercase))
        };
        let notes = [
            (TO_KEEP, patterns.to_vec()),
            (SETTINGS, settings.iter().filter(may_name_class).cloned().collect()),
        ];
        notes
            .into_iter()
            .filter(|(_, lines)| !lines.is_empty())
            .map(|(name, lines)| (name.into(), lines.join("\n").into()))
            .collect()
    }

    pub(crate) fn note(&self, name: &str) -> Vec<String> {
        let in_memory = self
            .entries
            .iter()
            .filter_map(|it| if let Entry::Memory(files) = it { files.get(name) } else { None });
        in_memory
            .flat_map(|bytes| String::from_utf8_lossy(bytes).lines().map(String::from).collect::<Vec<_>>())
            .collect()
    }

    /// A class is the program's own unless it is in a jar; or if it shares the main class's jar and its domain.
    pub(crate) fn is_own(&self, class: &str, main: &str) -> bool {
        let holder =
            |class: &str| self.entries.iter().position(|entry| entry.holds(&format!("{class}.class")));
        match holder(class).map(|index| (index, &self.entries[index])) {
            Some((index, Entry::Jar(_))) => holder(main) == Some(index) && same_domain(class, main),
            Some((_, Entry::Memory(_))) => {
                !self.third_party.get_or_init(|| self.note(THIRD_PARTY).into_iter().collect()).contains(class)
            }
            found => found.is_some(),
        }
    }
}

/// Whether two classes' packages start with the same two names, such as `com/example`.
pub fn same_domain(one: &str, other: &str) -> bool {
    let domain = |class| crate::names::package_of(class).split('/').take(2);
    domain(one).eq(domain(other))
}

impl Entry {
    pub(super) fn holds(&self, name: &str) -> bool {
        match self {
            Entry::Memory(files) => files.contains_key(name),
            Entry::Folder(folder) => folder.join(name).is_file(),
            Entry::Jar(jar) => jar.contains(name),
        }
    }
}
