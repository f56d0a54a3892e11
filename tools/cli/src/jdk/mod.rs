//! The user's JDK: its class library is linked in, and its compiler and verifier work for us.

pub(crate) mod compile;
pub(crate) mod helper;
mod siblings;
mod text;
pub(crate) mod verify;

use anyhow::{Result, anyhow, bail, ensure};
use rookery_builder::{RELEASES, base_module, listed_releases};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

#[derive(Clone, Debug)]
pub struct Jdk {
    pub home: PathBuf,
    /// As in `17.0.15`.
    pub version: String,
}

impl Jdk {
    /// The JDK in `JAVA_HOME` or, if that is not set, the one whose `javac` or `java` is on `PATH`.
    pub fn find() -> Result<Jdk> {
        let found = match env::var_os("JAVA_HOME").filter(|home| !home.is_empty()) {
            Some(home) => Jdk::at(home.as_ref()).map_err(|cause| anyhow!("JAVA_HOME is {cause}")),
            None => match ["javac", "java"].into_iter().find_map(|tool| on_path(tool)?.canonicalize().ok()) {
                Some(tool) => Jdk::with_tool(&tool).map_err(|cause| anyhow!("PATH leads to {cause}")),
                None => Err(anyhow!("JAVA_HOME is not set and javac is not on PATH")),
            },
        };
        found.map_err(|cause| {
            anyhow!("Rookery needs JDK {}, but {cause}. Run: {}", listed_releases(), remedy())
        })
    }

    /// As in 17.
    pub fn release(&self) -> u32 {
        self.version.split(['.', '-', '+']).next().and_then(|first| first.parse().ok()).unwrap_or_default()
    }

    fn with_tool(tool: &Path) -> Result<Jdk> {
        Jdk::of(tool.ancestors().nth(2).unwrap_or(tool), &tool.with_file_name("java"))
    }

    pub fn at(home: &Path) -> Result<Jdk> {
        Jdk::of(home, &home.join("bin/java"))
    }

    /// Some JDKs have no `release` file, and version managers, conda and macOS offer stand-ins that lead to the
    /// real home. Then only `java` itself can tell, which takes longer.
    fn of(home: &Path, java: &Path) -> Result<Jdk> {
        let name = home.display();
        let Ok(home) = home.canonicalize() else { bail!("{name}, which does not exist") };
        let release = fs::read_to_string(home.join("release")).unwrap_or_default();
        let stated = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="));
        let stated = stated.map(|version| Jdk { home, version: version.trim().trim_matches('"').into() });
        let Some(jdk) = stated.or_else(|| ask(java)) else { bail!("{name}, which is not a JDK") };
        ensure!(RELEASES.contains(&jdk.release()), "{name}, which is Java {}", jdk.version);
        ensure!(jdk.home.join("bin/javac").exists(), "{name}, which lacks bin/javac");
        ensure!(base_module(&jdk.home).is_some(), "{name}, which has neither jmods nor lib/modules");
        Ok(jdk)
    }

    /// Changes when the JDK is updated in place.
    pub(crate) fn identity(&self) -> impl serde::Serialize {
        let module = base_module(&self.home).and_then(|file| file.metadata().ok());
        (self.home.as_os_str(), &self.version, module.map(|file| (file.len(), file.mtime())))
    }
}

/// Where a program on `PATH` lies.
pub(crate) fn on_path(program: &str) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(program)).find(|path| path.is_file())
}

fn ask(java: &Path) -> Option<Jdk> {
    let mut java = std::process::Command::new(java);
    let settings = java.args(["-XshowSettings:properties", "-version"]).output().ok()?.stderr;
    let settings = String::from_utf8_lossy(&settings);
    let property =
        |name| settings.lines().find_map(|line| line.trim().strip_prefix(name)?.strip_prefix(" = "));
    Some(Jdk { home: property("java.home")?.into(), version: property("java.version")?.into() })
}

fn remedy() -> String {
    let installed = fs::read_dir("/usr/lib/jvm").into_iter().flatten().flatten();
    match installed.filter_map(|entry| Jdk::at(&entry.path()).ok()).next() {
        Some(jdk) => format!("export JAVA_HOME={}", jdk.home.display()),
        None => rookery_boards::remedy("jdk").into(),
    }
}
