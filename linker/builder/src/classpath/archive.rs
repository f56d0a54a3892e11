//! Jars and jmods, whose entries are inflated on demand.

use super::MAX_FILE_BYTES;
use crate::{Error, Result};
use rawzip::{CompressionMethod, FileReader, ZipArchive, ZipArchiveEntryWayfinder};
use rustc_hash::FxHashMap;
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_ENTRIES: usize = 1 << 20;
/// The most that all the entries of one archive may expand to.
const MAX_EXPANDED_BYTES: u64 = 2 << 30;
/// The first release that can have entries of its own in a multi-release jar.
const FIRST_RELEASE: u32 = 8;
const VERSIONS: &str = "META-INF/versions/";

#[derive(Clone, Copy)]
struct Entry {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
}

/// Why a file cannot be opened.
pub enum Refusal {
    NoJar(Error),
    /// HotSpot would read it, so it must not be passed over.
    TooLarge(Error),
}

pub struct Archive {
    path: PathBuf,
    zip: ZipArchive<FileReader>,
    entries: FxHashMap<Box<str>, Entry>,
}

impl Archive {
    pub fn open(path: &Path) -> Result<Archive> {
        Archive::try_open(path).map_err(|(Refusal::NoJar(error) | Refusal::TooLarge(error))| error)
    }

    pub fn try_open(path: &Path) -> std::result::Result<Archive, Refusal> {
        let fail = |cause: String| Refusal::TooLarge(Error::file(path.display(), cause));
        let no_jar = |cause: String| Refusal::NoJar(Error::file(path.display(), cause));
        let damaged = |error: rawzip::Error| no_jar(format!("truncated, damaged or not a jar ({error})"));
        let file = std::fs::File::open(path).map_err(|error| no_jar(error.to_string()))?;
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let zip = ZipArchive::from_file(file, &mut buffer).map_err(damaged)?;
        let mut entries = FxHashMap::default();
        let mut expanded = 0u64;
        let mut records = zip.entries(&mut buffer);
        while let Some(record) = records.next_entry().map_err(damaged)? {
            expanded = expanded.saturating_add(record.uncompressed_size_hint());
            if expanded > MAX_EXPANDED_BYTES {
                return Err(fail(format!("expands to more than {} GiB", MAX_EXPANDED_BYTES >> 30)));
            }
            if entries.len() == MAX_ENTRIES {
                return Err(fail(format!("has more than {MAX_ENTRIES} entries")));
            }
            if !record.is_dir() {
                let entry = Entry { place: record.wayfinder(), method: record.compression_method() };
                entries.insert(String::from_utf8_lossy(record.file_path().as_ref()).into(), entry);
            }
        }
        Ok(Archive { path: path.into(), zip, entries })
    }

    /// Lets the newest applicable entries under `META-INF/versions` hide the base ones.
    pub fn apply_releases(&mut self, last: u32) {
        let mut versioned: Vec<(u32, Box<str>, Entry)> = Vec::new();
        for (name, &entry) in &self.entries {
            if let Some((folder, name)) = name.strip_prefix(VERSIONS).and_then(|rest| rest.split_once('/'))
                && let Some(release) = (FIRST_RELEASE..=last).find(|release| release.to_string() == folder)
                && !name.starts_with("META-INF/")
            {
                versioned.push((release, name.into(), entry));
            }
        }
        versioned.sort_by_key(|&(release, ..)| release);
        self.entries.extend(versioned.into_iter().map(|(_, name, entry)| (name, entry)));
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn contains(&self, name: &str) -> bool {
        self.entries.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(|name| &**name)
    }

    /// How messages name an entry.
    pub fn describe(&self, name: &str) -> String {
        format!("{}!/{name}", self.path.display())
    }

    pub fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let Some(entry) = self.entries.get(name) else { return Ok(None) };
        let fail = |cause: String| Error::file(self.describe(name), cause);
        let size = entry.place.uncompressed_size_hint();
        if size > MAX_FILE_BYTES {
            return Err(fail(format!("expands to more than {} MiB", MAX_FILE_BYTES >> 20)));
        }
        let stored = self.zip.get_entry(entry.place).map_err(|error| fail(format!("damaged ({error})")))?;
        let expanded: Box<dyn Read> = match entry.method {
            CompressionMethod::STORE => Box::new(stored.reader()),
            CompressionMethod::DEFLATE => Box::new(flate2::read::DeflateDecoder::new(stored.reader())),
            other => return Err(fail(format!("compressed with {other}, which jars may not use"))),
        };
        let mut bytes = Vec::with_capacity(size as usize + 1);
        let outcome = stored.verifying_reader(expanded).take(size + 1).read_to_end(&mut bytes);
        match outcome {
            Ok(read) if read as u64 == size => Ok(Some(bytes)),
            Ok(_) => Err(fail("damaged (longer than its header says)".into())),
            Err(error) => Err(fail(format!("damaged ({error})"))),
        }
    }
}
