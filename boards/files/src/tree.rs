//! Which files a program may reach, and the one way from its paths to them.

use crate::{Result, errno};
use cap_std::fs::Dir;
use rookery_abi::files::NO_FILES;
use rustix::fd::{AsFd, BorrowedFd};
use rustix::fs::{AtFlags, CWD, Mode, OFlags};
use rustix::io::Errno;
use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, io};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone, Debug, Default)]
pub enum FileAccess {
    /// Whatever the user can reach.
    #[default]
    Everything,
    Within(Arc<Sandbox>),
    Nothing,
}

/// A folder that no path leads out of.
#[derive(Debug)]
pub struct Sandbox {
    root: Dir,
    real_path: PathBuf,
    /// As the user named it, perhaps through links.
    given_path: PathBuf,
    /// The working folder, from the root.
    working: PathBuf,
}

impl Sandbox {
    /// The working folder stays if it lies within, and is otherwise `folder` itself.
    pub fn open(folder: &Path) -> io::Result<Sandbox> {
        let real_path = folder.canonicalize()?;
        let root = Dir::open_ambient_dir(&real_path, cap_std::ambient_authority())?;
        let current = env::current_dir().unwrap_or_default();
        let working = current.strip_prefix(&real_path).map(PathBuf::from).unwrap_or_default();
        Ok(Sandbox { root, real_path, given_path: std::path::absolute(folder)?, working })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.real_path
    }

    fn absolute(&self, inner: &Path) -> PathBuf {
        self.real_path.join(inner).components().collect()
    }

    /// The same path from the root. It may still lead out, by `..` or by links, and cap-std then refuses it.
    fn inner(&self, path: &Path) -> Result<PathBuf> {
        if path.as_os_str().is_empty() {
            return Err(Errno::NOENT);
        }
        let joined = self.real_path.join(&self.working).join(path);
        let inner = joined.strip_prefix(&self.real_path).or_else(|_| joined.strip_prefix(&self.given_path));
        Ok(Path::new(".").join(inner.map_err(|_| Errno::ACCESS)?))
    }

    /// Follows a last link by hand, so that whatever is then done with the name need not.
    fn locate(&self, path: &Path, follows: bool) -> Result<Place> {
        let mut inner = self.inner(path)?;
        for _ in 0..MOST_LINKS {
            let (parent, name) = match (inner.parent(), inner.file_name()) {
                (Some(parent), Some(name)) => (Path::new(".").join(parent), name),
                _ => (inner.clone(), OsStr::new(".")),
            };
            let folder = self.root.open_dir(&parent).map_err(errno)?;
            match follows.then(|| rustix::fs::readlinkat(&folder, name, Vec::new())) {
                Some(Ok(target)) => {
                    let target = Path::new(OsStr::from_bytes(target.as_bytes()));
                    inner = if target.is_absolute() { self.inner(target)? } else { parent.join(target) };
                }
                _ => return Ok(Place { folder: Some(folder), name: name.into(), follows: false }),
            }
        }
        Err(Errno::LOOP)
    }
}

/// A name in a folder. In a sandbox it is a single name, and must not be followed if it is a link.
pub struct Place {
    folder: Option<Dir>,
    pub name: PathBuf,
    follows: bool,
}

impl Place {
    pub fn folder(&self) -> BorrowedFd<'_> {
        self.folder.as_ref().map_or(CWD, AsFd::as_fd)
    }

    pub fn flags(&self) -> AtFlags {
        if self.follows { AtFlags::empty() } else { AtFlags::SYMLINK_NOFOLLOW }
    }

    /// Never waits, not even for the other end of a pipe: the whole machine would.
    pub fn open(&self, flags: OFlags, mode: Mode) -> Result<File> {
        let mut flags = flags | OFlags::CLOEXEC | OFlags::NOCTTY | OFlags::NONBLOCK;
        flags.set(OFlags::NOFOLLOW, !self.follows);
        rustix::fs::openat(self.folder(), &self.name, flags, mode).map(File::from)
    }

    pub fn set_mode(&self, mode: Mode) -> Result<()> {
        match &self.folder {
            // Linux's own call would follow a link that another process has just put there.
            Some(folder) => {
                let permissions = cap_std::fs::PermissionsExt::from_mode(mode.bits() as _);
                folder.set_permissions(&self.name, permissions).map_err(errno)
            }
            None => rustix::fs::chmod(&self.name, mode),
        }
    }
}

impl FileAccess {
    pub(crate) fn require_some(&self) -> Result<()> {
        if matches!(self, FileAccess::Nothing) { Err(Errno::from_raw_os_error(NO_FILES)) } else { Ok(()) }
    }

    pub(crate) fn locate(&self, path: &[u8], follows: bool) -> Result<Place> {
        self.require_some()?;
        let path = Path::new(OsStr::from_bytes(path));
        match self {
            FileAccess::Within(sandbox) => sandbox.locate(path, follows),
            _ => Ok(Place { folder: None, name: path.into(), follows }),
        }
    }

    pub(crate) fn real_path(&self, path: &[u8]) -> Result<PathBuf> {
        self.require_some()?;
        let path = Path::new(OsStr::from_bytes(path));
        match self {
            FileAccess::Within(sandbox) => {
                Ok(sandbox.absolute(&sandbox.root.canonicalize(sandbox.inner(path)?).map_err(errno)?))
            }
            _ => path.canonicalize().map_err(errno),
        }
    }

    pub(crate) fn working_folder(&self) -> Result<PathBuf> {
        self.require_some()?;
        match self {
            FileAccess::Within(sandbox) => Ok(sandbox.absolute(&sandbox.working)),
            _ => env::current_dir().map_err(errno),
        }
    }
}
