//! A hash of what a class path holds, for cache keys.

use std::fs::File;
use std::path::Path;
use walkdir::WalkDir;

/// Past these, reading a folder would take longer than linking again: think of `-cp ~`.
const MAX_FOLDER_ENTRIES: usize = 20_000;
const MAX_FOLDER_BYTES: u64 = 128 << 20;

/// Hashes jars and folders, in order. `None` if they cannot be read, or not quickly.
pub fn of_paths<'a>(paths: impl Iterator<Item = &'a Path>) -> Option<[u8; 32]> {
    let (mut hasher, mut entries, mut bytes) = (blake3::Hasher::new(), 0, 0);
    for root in paths.filter(|root| root.exists()) {
        for entry in WalkDir::new(root).follow_links(true).sort_by_file_name() {
            let entry = entry.ok()?;
            entries += 1;
            bytes += if entry.depth() > 0 { entry.metadata().ok()?.len() } else { 0 };
            if entries > MAX_FOLDER_ENTRIES || bytes > MAX_FOLDER_BYTES {
                return None;
            }
            hasher.update(entry.path().strip_prefix(root).ok()?.as_os_str().as_encoded_bytes()).update(&[0]);
            if entry.file_type().is_file() {
                let contents =
                    blake3::Hasher::new().update_reader(File::open(entry.path()).ok()?).ok()?.finalize();
                hasher.update(contents.as_bytes());
            }
        }
    }
    Some(hasher.finalize().into())
}
