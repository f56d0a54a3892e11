//! A JDK's run-time image, `lib/modules`: every module's classes and resources behind one index.
//!
//! ```text
//! header   magic, version, flags, resources, table length, bytes of locations, bytes of strings
//! index    a hash table that is of no use here, the offset of each location, the locations, the strings
//! data     the files, some perhaps behind a header that names a compressor
//! ```
//!
//! Words are in the byte order of the JDK's machine. A location is a row of attributes, each a byte that holds its
//! kind and length and then a big-endian number.

use crate::{Error, Result};
use rustc_hash::FxHashMap;
use std::fs::File;
use std::io::Read;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

const MAGIC: u32 = 0xCAFE_DADA;
const MAJOR_VERSION: u32 = 1;
const HEADER_BYTES: u64 = 28;
const COMPRESSED_MAGIC: u32 = 0xCAFE_FAFA;
const COMPRESSED_HEADER_BYTES: usize = 29;
/// Where that header has the offset of the compressor's name.
const COMPRESSOR_AT: usize = 20;
/// The most that the index, or one file, may take.
const MAX_BYTES: u64 = 64 << 20;

/// The attributes of a location, by kind. The first four are offsets of strings.
const MODULE: usize = 1;
const FOLDER: usize = 2;
const STEM: usize = 3;
const EXTENSION: usize = 4;
const OFFSET: usize = 5;
const STORED_BYTES: usize = 6;
const BYTES: usize = 7;

type Location = [u64; 8];

/// Where a file lies.
#[derive(Clone, Copy)]
pub struct Place {
    offset: u64,
    /// 0 unless it is compressed.
    stored_bytes: u64,
    bytes: u64,
}

pub struct RuntimeImage {
    path: PathBuf,
    file: File,
    /// The locations, by the offset of their module's name.
    modules: FxHashMap<u64, Vec<Location>>,
    strings: Vec<u8>,
    data_start: u64,
}

impl RuntimeImage {
    pub fn open(path: &Path) -> Result<RuntimeImage> {
        let file = File::open(path).map_err(|error| Error::file(path.display(), error))?;
        RuntimeImage::read_index(path, file).ok_or_else(|| {
            Error::file(path.display(), "truncated, damaged or not a run-time image; install the JDK again")
        })
    }

    fn read_index(path: &Path, file: File) -> Option<RuntimeImage> {
        let header = read_at(&file, 0, HEADER_BYTES)?;
        let [magic, version, _, _, length, locations, strings] = *words(&header).collect::<Vec<_>>() else {
            return None;
        };
        (magic == MAGIC && version >> 16 == MAJOR_VERSION).then_some(())?;
        let table_bytes = 4 * u64::from(length);
        let index_bytes = table_bytes + u64::from(locations) + u64::from(strings);
        let index = read_at(&file, HEADER_BYTES + table_bytes, index_bytes)?;
        let (offsets, rest) = index.split_at(table_bytes as usize);
        let (locations, strings) = rest.split_at(locations as usize);
        let mut modules = FxHashMap::<_, Vec<_>>::default();
        for offset in words(offsets) {
            let location = decode(locations.get(offset as usize..)?)?;
            modules.entry(location[MODULE]).or_default().push(location);
        }
        let data_start = HEADER_BYTES + table_bytes + index_bytes;
        Some(RuntimeImage { path: path.into(), file, modules, strings: strings.into(), data_start })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn string(&self, offset: u64) -> Option<&str> {
        let rest = self.strings.get(usize::try_from(offset).ok()?..)?;
        std::str::from_utf8(&rest[..memchr::memchr(0, rest)?]).ok()
    }

    /// A module's files, by their names on a class path; `None` if the image lacks it.
    pub fn files_of(&self, module: &str) -> Option<FxHashMap<Box<str>, Place>> {
        let (_, locations) = self.modules.iter().find(|(name, _)| self.string(**name) == Some(module))?;
        let file = |location: &Location| {
            let [folder, stem, extension] = [FOLDER, STEM, EXTENSION].map(|kind| self.string(location[kind]));
            let (folder, extension) = (folder?, extension?);
            let unless_empty = |part: &str, separator| if part.is_empty() { "" } else { separator };
            let name = [folder, unless_empty(folder, "/"), stem?, unless_empty(extension, "."), extension];
            let [offset, stored_bytes, bytes] = [OFFSET, STORED_BYTES, BYTES].map(|kind| location[kind]);
            Some((name.concat().into(), Place { offset, stored_bytes, bytes }))
        };
        Some(locations.iter().filter_map(file).collect())
    }

    /// Fails with the cause.
    pub fn read(&self, place: Place) -> std::result::Result<Vec<u8>, String> {
        let damaged = || "truncated or damaged; install the JDK again".to_string();
        let start = self.data_start.saturating_add(place.offset);
        if place.stored_bytes == 0 {
            return read_at(&self.file, start, place.bytes).ok_or_else(damaged);
        }
        let stored = read_at(&self.file, start, place.stored_bytes).ok_or_else(damaged)?;
        let (header, packed) = stored.split_at_checked(COMPRESSED_HEADER_BYTES).ok_or_else(damaged)?;
        let word = |at: usize| words(&header[at..]).next().unwrap_or_default();
        match self.string(word(COMPRESSOR_AT).into()).filter(|_| word(0) == COMPRESSED_MAGIC) {
            Some("zip") => {
                let mut bytes = Vec::new();
                let read = flate2::read::ZlibDecoder::new(packed).take(MAX_BYTES).read_to_end(&mut bytes);
                read.is_ok_and(|read| read as u64 == place.bytes).then_some(bytes).ok_or_else(damaged)
            }
            Some(other) => {
                Err(format!("compressed by jlink's {other}; use a JDK with zip or no compression"))
            }
            None => Err(damaged()),
        }
    }
}

fn read_at(file: &File, offset: u64, length: u64) -> Option<Vec<u8>> {
    let mut bytes = vec![0; (length <= MAX_BYTES).then_some(length as usize)?];
    file.read_exact_at(&mut bytes, offset).ok().map(|()| bytes)
}

fn words(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|word| u32::from_ne_bytes(*word))
}

fn decode(mut bytes: &[u8]) -> Option<Location> {
    let mut location = Location::default();
    for _ in 0..location.len() {
        let (&head, rest) = bytes.split_first()?;
        let (kind, length) = (usize::from(head >> 3), usize::from(head & 7) + 1);
        if kind == 0 {
            return Some(location);
        }
        let number;
        (number, bytes) = rest.split_at_checked(length)?;
        *location.get_mut(kind)? = number.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
    }
    None
}
