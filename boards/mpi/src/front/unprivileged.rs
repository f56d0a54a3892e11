//! Open MPI refuses to run as root, the only user in many a container. Ranks need no files, so `nobody` will do.

use super::Launcher;
use std::os::unix::fs::{PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};
use tempfile::TempDir;

const NOBODY: u32 = 65534;

/// A folder that `nobody` can reach, with a copy of the ranks' program and a home.
pub struct Lodging(TempDir);

impl Lodging {
    /// A launcher with options may reach other hosts, for which the user is the user's to choose.
    pub fn is_needed_by(launcher: &Launcher) -> bool {
        // SAFETY: it has no preconditions.
        let is_root = unsafe { libc::geteuid() } == 0;
        is_root && env::var_os("OMPI_ALLOW_RUN_AS_ROOT").is_none() && launcher.is_plain_open_mpi()
    }

    pub fn new(program: &Path) -> io::Result<Lodging> {
        let is_open = |path: &Path| path.metadata().is_ok_and(|it| it.permissions().mode() & 1 != 0);
        let parent = Some(env::temp_dir()).filter(|folder| folder.ancestors().all(is_open));
        let lodging = Lodging(TempDir::with_prefix_in("rookery-", parent.unwrap_or("/tmp".into()))?);
        if !is_open(program) || fs::hard_link(program, lodging.program()).is_err() {
            fs::copy(program, lodging.program())?;
            fs::set_permissions(lodging.program(), fs::Permissions::from_mode(0o755))?;
        }
        fs::set_permissions(lodging.0.path(), fs::Permissions::from_mode(0o755))?;
        fs::create_dir(lodging.home())?;
        chown(lodging.home(), Some(NOBODY), Some(NOBODY))?;
        Ok(lodging)
    }

    pub fn program(&self) -> PathBuf {
        self.0.path().join("rookery")
    }

    fn home(&self) -> PathBuf {
        self.0.path().join("home")
    }

    pub fn house(&self, command: &mut Command) {
        command.uid(NOBODY).gid(NOBODY).current_dir(self.home());
        command.env("HOME", self.home()).env("TMPDIR", self.home());
    }
}
