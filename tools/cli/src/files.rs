//! Reading files of bounded size, and writing files whole or not at all.

use anyhow::{Context, Result, bail};
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use tempfile::NamedTempFile;

/// Reads a file, refusing one of more than `limit` bytes, which `kind` names.
pub fn read(path: &Path, limit: u64, kind: &str) -> Result<Vec<u8>> {
    let name = || path.display().to_string();
    let file = File::open(path).with_context(name)?;
    let mut size = file.metadata().with_context(name)?.len();
    let mut bytes = Vec::new();
    if size <= limit {
        bytes.reserve(size as usize + 1);
        size = file.take(limit + 1).read_to_end(&mut bytes).with_context(name)? as u64;
    }
    if size > limit {
        bail!("{}: larger than {} MiB, the limit for {kind}", name(), limit >> 20);
    }
    Ok(bytes)
}

/// Replaces a file in one step, so that no reader and no failure sees a part of it.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).with_context(|| format!("cannot write {}", path.display()))
}

/// Fails at once where [`write`] would fail only after a long run.
pub fn check_writable(path: &Path) -> Result<()> {
    let checked = match path.metadata() {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(_) => Ok(()),
        Err(_) => temporary_beside(path).map(drop),
    };
    checked.with_context(|| format!("cannot write {}", path.display()))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A device, a pipe or an open descriptor is written to, never replaced.
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|at| path.starts_with(at));
    if is_descriptor || path.metadata().is_ok_and(|found| !found.is_file()) {
        return File::options().append(true).open(path)?.write_all(bytes);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let mut temporary = temporary_beside(&path)?;
    temporary.as_file_mut().write_all(bytes)?;
    temporary.persist(path)?;
    Ok(())
}

/// A file that can be renamed to `path`, and is removed otherwise.
pub(crate) fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".rookery-").permissions(Permissions::from_mode(0o666));
    // The temporary name would only confuse a message about `path`.
    builder.tempfile_in(folder_of(path)).map_err(|error| error.kind().into())
}

/// The folder that holds `path`, which is `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
