//! The user's class path: folders, jars and files in memory, searched in order.

pub(crate) mod archive;
mod manifest;
pub(crate) mod notes;

use crate::{Error, Result};
use archive::{Archive, Refusal};
use manifest::{Manifest, Neighbour};
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// Class files and resources, by their names on the class path: `com/example/Main.class`.
pub type Files = BTreeMap<String, Vec<u8>>;

/// The largest class file or resource.
const MAX_FILE_BYTES: u64 = 64 << 20;
/// How many files of a folder are considered as resources.
const MAX_LISTED_FILES: usize = 50_000;

enum Entry {
    Memory(Files),
    Folder(PathBuf),
    Jar(Archive),
}

#[derive(Default)]
pub struct ClassPath {
    /// The last release whose entries of a multi-release jar apply.
    release: u32,
    entries: Vec<Entry>,
    /// The canonical paths of the entries, since manifests may name each other.
    seen: BTreeSet<PathBuf>,
    hidden: BTreeSet<String>,
    skipped: Vec<Error>,
    third_party: OnceLock<BTreeSet<String>>,
}

/// A file found on the class path.
pub struct Found {
    pub bytes: Vec<u8>,
    /// How messages name it.
    pub origin: String,
}

impl ClassPath {
    pub fn for_release(release: u32) -> ClassPath {
        ClassPath { release, ..ClassPath::default() }
    }

    pub fn add_files(&mut self, files: Files) {
        self.entries.push(Entry::Memory(files));
    }

    /// Adds the argument of `-cp`. As in `java`, `lib/*` stands for the jars in `lib`, an empty entry
    /// for the current folder, and entries that are neither folders nor jars are skipped.
    pub fn add_list(&mut self, list: &OsStr) -> Result<()> {
        Self::expand(list).iter().try_for_each(|path| self.add(path))
    }

    /// The entries of the argument of `-cp`, with wildcards expanded.
    pub fn expand(list: &OsStr) -> Vec<PathBuf> {
        let or_current =
            |path: &Path| Path::new(if path.as_os_str().is_empty() { "." } else { "" }).join(path);
        let mut paths = Vec::new();
        for path in std::env::split_paths(list) {
            match path.parent().filter(|_| path.ends_with("*") && !path.exists()) {
                Some(folder) => {
                    let is_jar =
                        |path: &PathBuf| path.extension().is_some_and(|end| end == "jar" || end == "JAR");
                    paths.extend(sorted_children(&or_current(folder)).into_iter().filter(is_jar));
                }
                None => paths.push(or_current(&path)),
            }
        }
        paths
    }

    /// Adds a folder or a jar, and what its manifest names. As in `java`, anything else is skipped.
    pub fn add(&mut self, path: &Path) -> Result<()> {
        // Only on the command line does a link stand for its target, and a folder need no slash.
        let first = Neighbour { path: path.into(), is_folder: path.is_dir() };
        let mut pending = vec![(first, path.canonicalize().unwrap_or_default())];
        while let Some((entry, location)) = pending.pop() {
            let manifest = match self.open(&entry) {
                Ok(manifest) => manifest,
                Err(Refusal::TooLarge(error)) => return Err(error),
                Err(Refusal::NoJar(error)) => {
                    self.skipped.push(error);
                    continue;
                }
            };
            for url in manifest.class_path().rev() {
                match Neighbour::at(url, location.parent().unwrap_or(&location)) {
                    Some(neighbour) => {
                        let location = neighbour.path.clone();
                        pending.push((neighbour, location));
                    }
                    None => self.skipped.push(Error::file(url, "not a file of this machine")),
                }
            }
        }
        Ok(())
    }

    /// Adds one entry, unless it is there already.
    fn open(&mut self, Neighbour { path, is_folder }: &Neighbour) -> std::result::Result<Manifest, Refusal> {
        let skip = |cause: &dyn std::fmt::Display| Refusal::NoJar(Error::file(path.display(), cause));
        let canonical = path.canonicalize().map_err(|error| skip(&error))?;
        let (entry, manifest) = match (is_folder, canonical.is_dir()) {
            _ if self.seen.contains(&canonical) => return Ok(Manifest::default()),
            (true, true) => (Entry::Folder(path.clone()), Manifest::default()),
            (true, false) => return Err(skip(&"Class-Path ends it with a slash, but it is no folder")),
            (false, true) => return Err(skip(&"a folder in Class-Path must end with a slash")),
            _ if !canonical.is_file() => return Err(skip(&"neither a jar nor a folder")),
            _ => {
                let mut jar = Archive::try_open(path)?;
                let manifest = read_manifest(&jar).map_err(Refusal::NoJar)?;
                if manifest.is_multi_release() {
                    jar.apply_releases(self.release);
                }
                (Entry::Jar(jar), manifest)
            }
        };
        self.entries.push(entry);
        self.seen.insert(canonical);
        Ok(manifest)
    }

    /// The `Main-Class` of a jar's manifest.
    pub fn main_class_of(jar: &Path) -> Result<String> {
        let cause = "its manifest names no Main-Class; put the jar after -cp and name the class";
        read_manifest(&Archive::open(jar)?)?
            .main_class()
            .map(String::from)
            .ok_or_else(|| Error::file(jar.display(), cause))
    }

    /// The folders and jars on the path, those that manifests name included.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.seen.iter().map(PathBuf::as_path)
    }

    /// Those folders and jars in the order of the search, as they were named.
    pub fn in_order(&self) -> Vec<PathBuf> {
        let paths = self.entries.iter().filter_map(|entry| match entry {
            Entry::Memory(_) => None,
            Entry::Folder(folder) => Some(folder.clone()),
            Entry::Jar(jar) => Some(jar.path().into()),
        });
        paths.collect()
    }

    /// The entries that were skipped, each with the reason.
    pub fn skipped(&self) -> &[Error] {
        &self.skipped
    }

    /// Makes the files with this name count as absent.
    pub fn hide(&mut self, name: String) {
        self.hidden.insert(name);
    }

    /// Reads the first file with this name.
    pub fn find(&self, name: &str) -> Result<Option<Found>> {
        let entries = self.entries.iter().filter(|_| !self.hidden.contains(name));
        entries.filter_map(|entry| entry.read(name).transpose()).next().transpose()
    }

    /// The manifest of the jar that holds a class.
    pub(crate) fn manifest_of(&self, class: &str) -> Result<Option<Vec<u8>>> {
        for entry in &self.entries {
            if entry.read(&format!("{class}.class"))?.is_some() {
                let manifest = match entry {
                    Entry::Memory(_) => entry.read(&Self::stored_manifest(class))?,
                    Entry::Jar(_) => entry.read(manifest::NAME)?,
                    Entry::Folder(_) => None,
                };
                return Ok(manifest.map(|found| found.bytes));
            }
        }
        Ok(None)
    }

    /// Where an image's inputs, which have no jars, keep that manifest.
    pub(crate) fn stored_manifest(class: &str) -> String {
        format!("META-INF/rookery/{}.manifest", crate::names::package_of(class))
    }

    /// The internal names of all its classes, in ascending order.
    pub(crate) fn classes(&self) -> BTreeSet<String> {
        let files = self.entries.iter().flat_map(Entry::names);
        files.filter_map(|file| file.strip_suffix(".class").map(String::from)).collect()
    }

    /// The names of its other files.
    pub(crate) fn resource_names(&self) -> Vec<String> {
        let is_resource = |name: &String| !name.ends_with(".class") && !name.starts_with(notes::FOLDER);
        let is_file = |entry: &Entry, name: &String| !name.ends_with('/') && entry.holds(name);
        let names =
            self.entries.iter().flat_map(|it| it.names().into_iter().filter(move |name| is_file(it, name)));
        names.filter(is_resource).collect()
    }

    /// Reads, in class path order, the files that `is_wanted` accepts by name.
    pub(crate) fn resources(&self, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<(String, Vec<u8>)>> {
        let (mut resources, mut bytes) = (Vec::new(), 0);
        for entry in &self.entries {
            let mut names = entry.names();
            names.retain(|name| !name.starts_with(notes::FOLDER) && is_wanted(name));
            names.sort_unstable();
            for name in names {
                let Some(found) = entry.read(&name)? else { continue };
                bytes += found.bytes.len();
                Error::check_size(bytes).map_err(|error| Error::file(&found.origin, error))?;
                resources.push((name, found.bytes));
            }
        }
        Ok(resources)
    }
}

impl Entry {
    fn read(&self, name: &str) -> Result<Option<Found>> {
        let found = match self {
            Entry::Memory(files) => files.get(name).map(|bytes| (bytes.clone(), name.into())),
            Entry::Folder(folder) => read_below(folder, name)?,
            Entry::Jar(jar) => jar.read(name)?.map(|bytes| (bytes, jar.describe(name))),
        };
        Ok(found.map(|(bytes, origin)| Found { bytes, origin }))
    }

    fn names(&self) -> Vec<String> {
        match self {
            Entry::Memory(files) => files.keys().cloned().collect(),
            Entry::Folder(folder) => names_below(folder),
            Entry::Jar(jar) => jar.names().map(String::from).collect(),
        }
    }
}

/// Breadth first and bounded, since the default class path may well be a home folder.
fn names_below(folder: &Path) -> Vec<String> {
    let (mut found, mut next) = (sorted_children(folder), 0);
    while next < found.len() && found.len() < MAX_LISTED_FILES {
        let is_hidden = found[next].file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        if !is_hidden && !found[next].is_symlink() {
            found.extend(sorted_children(&found[next]));
        }
        next += 1;
    }
    found.iter().filter_map(|path| Some(path.strip_prefix(folder).ok()?.to_str()?.into())).collect()
}

fn read_manifest(jar: &Archive) -> Result<Manifest> {
    let in_any_case = || jar.names().filter(|name| name.eq_ignore_ascii_case(manifest::NAME)).min();
    let name = if jar.contains(manifest::NAME) { None } else { in_any_case() };
    let bytes = jar.read(name.unwrap_or(manifest::NAME))?;
    Ok(bytes.map(|bytes| Manifest::parse(&bytes)).unwrap_or_default())
}

fn read_below(folder: &Path, name: &str) -> Result<Option<(Vec<u8>, String)>> {
    if name.split('/').any(|part| part.is_empty() || part == "..") {
        return Ok(None);
    }
    let path = folder.join(name);
    let Some(metadata) = path.metadata().ok().filter(fs::Metadata::is_file) else { return Ok(None) };
    if metadata.len() > MAX_FILE_BYTES {
        return Err(Error::file(path.display(), format!("larger than {} MiB", MAX_FILE_BYTES >> 20)));
    }
    let bytes = fs::read(&path).map_err(|error| Error::file(path.display(), error))?;
    Ok(Some((bytes, path.display().to_string())))
}

fn sorted_children(folder: &Path) -> Vec<PathBuf> {
    let mut children: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|at| at.path()).collect();
    children.sort();
    children
}
