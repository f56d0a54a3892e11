//! A temporary folder that takes every change to the user's files.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};
use tempfile::TempDir;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
const TOO_MANY_LINKS: i32 = 40;

/// Its paths are absolute, and lead through no link.
#[derive(Default)]
pub struct Shadow {
    folder: Option<TempDir>,
    /// What is at and below these paths is in the folder, or else does not exist.
    taken_over: BTreeSet<PathBuf>,
}

impl Shadow {
    /// The path that a program's stands for.
    pub fn resolve(&self, path: &Path, follows: bool) -> io::Result<PathBuf> {
        let names = |path: &Path| path.components().rev().map(|it| it.as_os_str().to_owned()).collect();
        let (mut rest, mut resolved, mut links): (Vec<OsString>, _, _) = (names(path), PathBuf::from("/"), 0);
        while let Some(name) = rest.pop() {
            match Path::new(&name).components().next() {
                Some(Component::ParentDir) => {
                    _ = fs::metadata(self.place(&resolved)).map(|_| resolved.pop())?
                }
                Some(Component::CurDir) => {}
                _ => resolved.push(name),
            }
            if let Some(Ok(target)) =
                (follows || !rest.is_empty()).then(|| fs::read_link(self.place(&resolved)))
            {
                links += 1;
                if links > MOST_LINKS {
                    return Err(io::Error::from_raw_os_error(TOO_MANY_LINKS));
                }
                resolved.pop();
                rest.extend::<Vec<_>>(names(&target));
            }
        }
        Ok(resolved)
    }

    pub fn has(&self, path: &Path) -> bool {
        path.ancestors().any(|above| self.taken_over.contains(above))
    }

    /// Where to read.
    pub fn place(&self, path: &Path) -> PathBuf {
        match &self.folder {
            Some(folder) if self.has(path) => copy_in(folder, path),
            _ => path.into(),
        }
    }

    /// Where to write.
    pub fn take_over(&mut self, path: &Path) -> io::Result<PathBuf> {
        let copy = copy_in(self.folder()?, path);
        if !self.has(path) {
            let parent = path.parent().ok_or(io::ErrorKind::PermissionDenied)?;
            fs::metadata(parent.join("."))?;
            fs::create_dir_all(copy.parent().unwrap_or(&copy))?;
            self.copy(path, &copy)?;
            self.taken_over.insert(path.into());
        }
        Ok(copy)
    }

    fn copy(&self, path: &Path, copy: &Path) -> io::Result<()> {
        match fs::symlink_metadata(path) {
            _ if self.taken_over.contains(path) => Ok(()),
            Ok(found) if found.is_dir() => {
                fs::create_dir_all(copy)?;
                let mut names = fs::read_dir(path)?.map(|entry| entry.map(|entry| entry.file_name()));
                names.try_for_each(|name| {
                    name.and_then(|name| self.copy(&path.join(&name), &copy.join(&name)))
                })
            }
            Ok(found) if found.is_symlink() => std::os::unix::fs::symlink(fs::read_link(path)?, copy),
            Ok(found) if found.is_file() => {
                fs::copy(path, copy)?;
                fs::File::open(copy)?.set_modified(found.modified()?)
            }
            _ => Ok(()),
        }
    }

    /// A folder with the names that the one at `path` would have by now.
    pub fn listing(&mut self, path: &Path) -> io::Result<PathBuf> {
        let changed: Vec<_> =
            self.taken_over.iter().filter(|it| it.parent() == Some(path)).cloned().collect();
        if changed.is_empty() || self.has(path) {
            return Ok(self.place(path));
        }
        let listing = tempfile::tempdir_in(self.folder()?.path())?.keep();
        let entries = fs::read_dir(path)?.flatten().map(|entry| entry.path()).chain(changed);
        for entry in entries.filter(|entry| fs::symlink_metadata(self.place(entry)).is_ok()) {
            fs::write(listing.join(entry.file_name().unwrap_or_default()), "")?;
        }
        Ok(listing)
    }

    fn folder(&mut self) -> io::Result<&TempDir> {
        let folder = self.folder.take().map_or_else(|| TempDir::with_prefix("rookery-hunt-"), Ok)?;
        Ok(self.folder.insert(folder))
    }
}

fn copy_in(folder: &TempDir, path: &Path) -> PathBuf {
    folder.path().join("root").join(path.strip_prefix("/").unwrap_or(path))
}
