//! Runs the tools that turn the design into something, and keeps what they make.

use crate::sources::Source;
use anyhow::{Context, Result, bail};
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

const LOG: &str = "log.txt";
const FINISHED: &str = "finished";
const LOG_LINES_SHOWN: usize = 8;

/// A folder of products, each named by a hash of what it was made from.
pub struct Workshop<'a> {
    folder: PathBuf,
    progress: &'a dyn Fn(&str),
}

/// The making of one product.
pub(crate) struct Job<'a> {
    pub folder: &'a Path,
    progress: &'a dyn Fn(&str),
}

impl<'a> Workshop<'a> {
    /// `progress` is told each slow step as it starts.
    pub fn new(folder: &Path, progress: &'a dyn Fn(&str)) -> Result<Self> {
        fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(Self { folder: std::path::absolute(folder)?, progress })
    }

    /// Returns the product's folder, after `make` has filled it if `wanted` is not yet there.
    pub(crate) fn product(
        &self,
        kind: &str,
        inputs: impl Hash,
        wanted: &str,
        make: impl FnOnce(&Job) -> Result<()>,
    ) -> Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), inputs).hash(&mut hasher);
        let folder = self.folder.join(format!("{kind}-{:016x}", hasher.finish()));
        let is_ready = || folder.join(FINISHED).exists() && folder.join(wanted).exists();
        if is_ready() {
            return Ok(folder);
        }

        let unwritable = || format!("cannot write to {}", self.folder.display());
        let lock = File::create(folder.with_extension("lock")).with_context(unwritable)?;
        (self.progress)(&format!("waiting for another Rookery to finish the {kind}"));
        lock.lock().with_context(unwritable)?;
        if !is_ready() {
            fs::remove_dir_all(&folder).ok();
            fs::create_dir(&folder).with_context(unwritable)?;
            make(&Job { folder: &folder, progress: self.progress })?;
            File::create(folder.join(FINISHED)).with_context(unwritable)?;
        }
        Ok(folder)
    }

    /// The folder of programs of a Python environment that has these packages.
    pub(crate) fn python(&self, what: &str, requirements: &str) -> Result<PathBuf> {
        let folder = self.product("packages", requirements, "bin/python", |job| {
            let step = format!("installing {what} with pip");
            job.run(&step, Command::new("python3").args(["-m", "venv"]).arg(job.folder)).with_context(
                || {
                    format!(
                        "Python 3 with its venv module is needed. Run: {}",
                        rookery_boards::remedy("python")
                    )
                },
            )?;
            let pip = ["-m", "pip", "install", "--disable-pip-version-check", "--no-compile"];
            job.run(&step, Command::new(job.folder.join("bin/python")).args(pip).args(requirements.lines()))
        })?;
        Ok(folder.join("bin"))
    }
}

impl Job<'_> {
    /// Tools work away from the cache, since Verilator's makefiles cannot cope with a space in a path.
    pub fn bench(&self, sources: &[Source]) -> Result<TempDir> {
        let bench = tempfile::Builder::new().prefix("rookery-").tempdir();
        let bench = bench.context("cannot create a temporary folder")?;
        for (name, contents) in sources {
            fs::write(bench.path().join(name), contents).context("cannot write to the temporary folder")?;
        }
        Ok(bench)
    }

    pub fn keep(&self, file: &Path) -> Result<()> {
        let kept = self.folder.join(file.file_name().unwrap_or_default());
        fs::copy(file, &kept).with_context(|| format!("cannot write {}", kept.display()))?;
        Ok(())
    }

    pub fn log(&self) -> PathBuf {
        self.folder.join(LOG)
    }

    pub fn run(&self, step: &str, tool: &mut Command) -> Result<()> {
        (self.progress)(step);
        let log = File::options().create(true).append(true).open(self.log())?;
        let status = tool.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log).status();
        let program = tool.get_program().display();
        match status {
            Ok(status) if status.success() => Ok(()),
            Ok(status) => {
                let log = String::from_utf8_lossy(&fs::read(self.log())?).into_owned();
                let lines: Vec<_> = log.lines().collect();
                let ending = lines[lines.len().saturating_sub(LOG_LINES_SHOWN)..].join("\n");
                bail!("{step} failed ({status}). {} ends:\n{ending}", self.log().display())
            }
            Err(error) if error.kind() == ErrorKind::NotFound => bail!("{program} is not installed"),
            Err(error) => bail!("cannot start {program}: {error}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::Cell;

    fn shell(job: &Job, script: &str) -> Result<()> {
        job.run("stirring", Command::new("sh").args(["-c", script]).current_dir(job.folder))
    }

    #[test]
    fn a_product_is_made_once_for_each_input_and_again_if_it_is_lost() {
        let folder = tempfile::tempdir().unwrap();
        let (workshop, made) = (Workshop::new(folder.path(), &|_| ()).unwrap(), Cell::new(0));
        let soup = |input: u32| {
            let make = |job: &Job| shell(job, "touch soup").inspect(|()| made.set(made.get() + 1));
            (workshop.product("soup", input, "soup", make).unwrap(), made.get())
        };
        assert_eq!([soup(1).1, soup(1).1, soup(2).1], [1, 1, 2]);
        fs::remove_file(soup(1).0.join("soup")).unwrap();
        assert_eq!(soup(1).1, 3);
    }

    #[test]
    fn a_failure_shows_the_log_and_is_not_taken_for_a_product() {
        let folder = tempfile::tempdir().unwrap();
        let workshop = Workshop::new(folder.path(), &|_| ()).unwrap();
        for _ in 0..2 {
            let error =
                workshop.product("soup", 1, "soup", |job| shell(job, "touch soup; echo burnt >&2; false"));
            let message = error.unwrap_err().to_string();
            assert!(message.starts_with("stirring failed") && message.ends_with("ends:\nburnt"), "{message}");
        }
    }
}
