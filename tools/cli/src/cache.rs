//! Results kept between runs, named by a hash of all that they depend on.
//!
//! An entry is renamed into place and carries a checksum, so concurrent runs need no lock, and a
//! damaged entry is merely absent. A cache that cannot be written costs time and nothing else.

use crate::files;
use serde::{Serialize, de::DeserializeOwned};
use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, io};

/// Past this, the entries unused for longest go.
const MAX_BYTES: u64 = 512 << 20;

pub struct Cache {
    folder: Option<PathBuf>,
}

/// What an entry depends on.
pub struct Key(blake3::Hasher);

impl Key {
    /// Starts from the identity of this executable, so that no entry outlives its format or its linker.
    pub fn new(kind: &str) -> Key {
        let executable = env::current_exe().and_then(fs::metadata).ok();
        let identity = executable.map(|file| (file.len(), file.mtime(), file.mtime_nsec()));
        Key(blake3::Hasher::new()).with(&(kind, crate::RELEASE, identity))
    }

    pub fn with(mut self, part: &impl Serialize) -> Key {
        self.0.update(&encode(part));
        self
    }

    pub fn name(&self) -> String {
        self.0.finalize().to_hex()[..40].into()
    }
}

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("plain data can be serialised")
}

impl Cache {
    /// `$ROOKERY_CACHE`, or `rookery` in the user's cache folder.
    pub fn of_user() -> Cache {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let users = || variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
        match variable("ROOKERY_CACHE").or_else(|| Some(users()?.join("rookery"))) {
            Some(folder) if folder != Path::new("off") => Cache::at(&folder),
            _ => Cache::none(),
        }
    }

    pub fn at(folder: &Path) -> Cache {
        // Only this subfolder is ever pruned, whatever else the user's folder holds.
        let folder = std::path::absolute(folder.join("entries-1")).ok();
        Cache { folder: folder.filter(|folder| fs::create_dir_all(folder).is_ok()) }
    }

    pub fn none() -> Cache {
        Cache { folder: None }
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// A writable folder for what is not an entry, and is never pruned.
    pub fn beside(&self, name: &str) -> Option<PathBuf> {
        let folder = self.folder()?.with_file_name(name);
        let is_writable =
            fs::create_dir_all(&folder).is_ok() && files::check_writable(&folder.join("probe")).is_ok();
        is_writable.then_some(folder)
    }

    pub fn get<T: DeserializeOwned>(&self, key: &Key) -> Option<T> {
        let path = self.folder()?.join(key.name());
        let bytes = files::read(&path, MAX_BYTES, "the cache").ok()?;
        let (checksum, payload) = bytes.split_first_chunk()?;
        if blake3::hash(payload) != *checksum {
            return None;
        }
        File::open(path).and_then(|entry| entry.set_modified(SystemTime::now())).ok();
        postcard::from_bytes(payload).ok()
    }

    pub fn put(&self, key: &Key, value: &impl Serialize) {
        let Some(folder) = self.folder() else { return };
        let payload = encode(value);
        prune(folder, MAX_BYTES).ok();
        files::write(&folder.join(key.name()), &[blake3::hash(&payload).as_bytes(), &payload[..]].concat())
            .ok();
    }
}

fn prune(folder: &Path, limit: u64) -> io::Result<()> {
    let describe = |entry: fs::DirEntry| {
        let found = entry.metadata().ok()?;
        Some((found.modified().ok()?, found.len(), entry.path()))
    };
    let mut entries: Vec<_> = fs::read_dir(folder)?.flatten().filter_map(describe).collect();
    entries.sort();
    let mut kept = 0;
    for (_, bytes, path) in entries.into_iter().rev() {
        kept += bytes;
        if kept > limit {
            fs::remove_file(path).ok();
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    #[test]
    fn a_damaged_entry_is_absent() {
        let folder = tempfile::tempdir().unwrap();
        let (cache, key) = (Cache::at(folder.path()), Key::new("test").with(&1));
        cache.put(&key, &"kept");
        assert_eq!(cache.get::<String>(&key).as_deref(), Some("kept"));
        assert_eq!(cache.get::<String>(&Key::new("test").with(&2)), None);

        let path = cache.folder().unwrap().join(key.name());
        let mut bytes = fs::read(&path).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        fs::write(path, bytes).unwrap();
        assert_eq!(cache.get::<String>(&key), None);
    }

    #[test]
    fn pruning_keeps_what_was_used_last() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::at(folder.path());
        let keys = [0, 1, 2].map(|number| Key::new("test").with(&number));
        for (age, key) in (0..).zip(&keys) {
            cache.put(key, &vec![0u8; 1000]);
            let entry = File::open(cache.folder().unwrap().join(key.name())).unwrap();
            entry.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(age)).unwrap();
        }
        cache.get::<Vec<u8>>(&keys[0]).unwrap();
        prune(cache.folder().unwrap(), 2500).unwrap();
        assert_eq!(keys.map(|key| cache.get::<Vec<u8>>(&key).is_some()), [true, false, true]);
    }
}
