//! The benchmarks' Java programs, which the binary carries, as images and as HotSpot's commands.

use crate::cache::Cache;
use crate::jdk::Jdk;
use crate::progress::Progress;
use crate::{Image, Input, Toolchain};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use tempfile::TempDir;

macro_rules! sources {
    ($($folder:literal: $($name:literal),*;)*) => {
        [$($(($name, include_str!(concat!("../../../../", $folder, "/", $name, ".java")))),*),*]
    };
}

const SOURCES: &[(&str, &str)] = &sources! {
    "bench/engines": "Kernels", "Streams";
    "bench/interpreter": "Allocation", "Calls", "DoubleArrays", "Hello", "IntArrays", "Maps", "Strings";
    "bench/machine": "Calibration", "CheckGrowth", "Costs", "FullHeap", "GlobalPause", "Handover", "ManagerLoad";
    "bench/machine": "OneThreadCosts", "RemoteCosts", "SharedMemorySpeedup", "UnequalThreads", "WritePatterns";
    "bench/scaling": "BarrierCost", "BlackScholes", "Crypt", "Idioms", "Retries", "Series", "Sharing", "Sor", "Team";
    "tests/programs/gc": "ChurnAroundList";
};

const CLASSES: &str = "classes";

pub struct Sources {
    folder: TempDir,
    toolchain: Mutex<Toolchain>,
    jdk: Jdk,
}

impl Sources {
    pub fn new(progress: &Progress) -> Result<Sources> {
        let folder = TempDir::new().context("cannot make a temporary folder")?;
        let mut toolchain = Toolchain::new(Cache::none(), progress.clone());
        toolchain.keep_inputs = true;
        let sources = Sources { folder, toolchain: Mutex::new(toolchain), jdk: Jdk::find()? };
        for (name, text) in SOURCES {
            fs::write(sources.source(name), text).context("cannot write to a temporary folder")?;
        }
        Ok(sources)
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn source(&self, name: &str) -> PathBuf {
        self.folder().join(format!("{name}.java"))
    }

    /// Also leaves the program's classes in the folder, for [`Sources::java`].
    pub fn build(&self, name: &str) -> Result<Image> {
        let image =
            self.toolchain.lock().expect("no build has panicked").build(&Input::new(self.source(name)))?;
        for (file, bytes) in &image.program.inputs {
            crate::files::write(&self.classes().join(file), bytes)?;
        }
        Ok(image)
    }

    /// Builds a generated program, and names the subfolder that then has its classes.
    pub fn compile(&self, name: &str, text: &str) -> Result<&'static str> {
        crate::files::write(&self.source(name), text.as_bytes())?;
        self.build(name).map(|_| CLASSES)
    }

    fn classes(&self) -> PathBuf {
        let classes = self.folder().join(CLASSES);
        fs::create_dir_all(&classes).ok();
        classes
    }

    /// HotSpot, with the classes built so far on its path.
    pub fn java(&self) -> Command {
        let mut command = Command::new(self.jdk.home.join("bin/java"));
        command.arg("-cp").arg(self.classes());
        command
    }
}
