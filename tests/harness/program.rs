//! One test program: its files, its directives, and the comparison of a run with its record.

use crate::setup::Setup;
use anyhow::{Result, anyhow, bail};
use rookery::cache::Cache;
use rookery::jdk::Jdk;
use rookery::progress::Progress;
use rookery::{Input, Toolchain};
use rookery_builder::RELEASES;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::{Mutex, OnceLock};
use std::{env, iter};

/// Only there to end a hang.
const TIMEOUT: &str = "--timeout=600";

/// Idle toolchains, whose JVMs have warmed up, with their JDKs' homes.
static TOOLCHAINS: Mutex<Vec<(PathBuf, Toolchain)>> = Mutex::new(Vec::new());

pub fn stop_toolchains() {
    TOOLCHAINS.lock().unwrap().clear();
}

pub struct Program {
    /// As in `lang/WideLocals`.
    pub name: String,
    pub source: PathBuf,
    pub jdk: Jdk,
    text: String,
    image: OnceLock<Result<PathBuf, String>>,
}

impl Program {
    /// Those that this JDK can compile.
    pub fn discover(jdk: &Jdk) -> Vec<Program> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/programs").canonicalize().unwrap();
        let files = walkdir::WalkDir::new(&root).min_depth(2).max_depth(2).sort_by_file_name();
        let paths = files.into_iter().map(|entry| entry.unwrap().into_path());
        let program = |source: PathBuf| Program {
            name: source.strip_prefix(&root).unwrap().with_extension("").display().to_string(),
            text: fs::read_to_string(&source).unwrap(),
            source,
            jdk: jdk.clone(),
            image: OnceLock::new(),
        };
        let programs = paths.filter(|path| path.extension().is_some_and(|end| end == "java")).map(program);
        let suits = |since: &&str| since.parse::<u32>().expect("a release") <= jdk.release();
        programs.filter(|program| program.directive("since").iter().all(suits)).collect()
    }

    /// Where it is recorded what HotSpot does from a release on, if that differs from the one before.
    pub fn record_for(&self, release: u32, extension: &str) -> PathBuf {
        self.source.with_extension(format!("{release}.{extension}"))
    }

    /// The record that holds for a release.
    pub fn record(&self, release: u32, extension: &str) -> PathBuf {
        let earlier = RELEASES.into_iter().rev().filter(|&it| it <= release);
        let own = earlier.map(|it| self.record_for(it, extension)).find(|path| path.exists());
        own.unwrap_or_else(|| self.source.with_extension(extension))
    }

    pub fn depends_on_release(&self) -> bool {
        !self.directive("since").is_empty() || self.record_for(self.jdk.release(), "out").exists()
    }

    pub fn kind(&self) -> &str {
        self.name.split_once('/').unwrap().0
    }

    /// The words after `// name:` in the comment with which the source starts.
    pub fn directive(&self, name: &str) -> Vec<&str> {
        let comment = self.text.lines().map_while(|line| line.strip_prefix("//"));
        let values = comment.filter_map(|line| line.trim().strip_prefix(name)?.strip_prefix(':'));
        values.flat_map(str::split_whitespace).collect()
    }

    /// The third-party jars that it names, then the folders beside it that it names.
    pub fn class_path(&self) -> Option<String> {
        let installed = env::var("ROOKERY_TEST_JARS").unwrap_or("/usr/share/java".into());
        let jars = self.directive("jars").into_iter().map(|name| format!("{installed}/{name}.jar"));
        let beside = |entry| self.source.with_file_name(entry).display().to_string();
        let entries: Vec<_> = jars.chain(self.directive("class-path").into_iter().map(beside)).collect();
        (!entries.is_empty()).then(|| entries.join(":"))
    }

    /// Runs `command` on the program's arguments and standard input.
    pub fn feed(&self, command: &mut Command) -> Result<Output> {
        let input = File::open(self.source.with_extension("in")).map_or(Stdio::null(), Stdio::from);
        Ok(command.args(self.directive("arguments")).stdin(input).output()?)
    }

    fn build(&self) -> Result<PathBuf> {
        let idle = TOOLCHAINS.lock().unwrap().extract_if(.., |(home, _)| *home == self.jdk.home).next();
        let new = || Toolchain::new(Cache::none(), Progress::default()).with_jdk(self.jdk.clone());
        let mut toolchain = idle.map_or_else(new, |(_, toolchain)| toolchain);
        let image = toolchain
            .build(&Input { class_path: self.class_path().map(Into::into), ..Input::new(&self.source) });
        TOOLCHAINS.lock().unwrap().push((self.jdk.home.clone(), toolchain));
        let name = format!("{}-{}.img", self.name.replace('/', "-"), self.jdk.release());
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        image?.write(&path)?;
        Ok(path)
    }

    pub fn check(&self, setup: &Setup) -> Result<()> {
        let image = self.image.get_or_init(|| self.build().map_err(|error| format!("{error:#}")));
        let mut rookery = Command::new(env!("CARGO_BIN_EXE_rookery"));
        rookery.args(setup.words()).arg(TIMEOUT).args(self.directive("options"));
        let run = self.feed(rookery.arg(image.as_ref().map_err(|error| anyhow!("{error}"))?))?;
        self.compare(&run).map_err(|difference| {
            let words: Vec<_> = iter::once(rookery.get_program()).chain(rookery.get_args()).collect();
            let errors: String =
                String::from_utf8_lossy(&run.stderr).split_inclusive('\n').take(40).collect();
            anyhow!("{difference}\n$ {}\n{errors}", words.join(" ".as_ref()).display())
        })
    }

    fn compare(&self, run: &Output) -> Result<()> {
        let recorded = |extension| fs::read(self.record(self.jdk.release(), extension));
        let expected = recorded("out").map_err(|error| anyhow!("{}.out: {error}", self.name))?;
        if run.stdout != expected {
            let lines = |bytes: &[u8]| {
                String::from_utf8_lossy(bytes).split_inclusive('\n').map(String::from).collect()
            };
            let (found, expected): (Vec<_>, Vec<_>) = (lines(&run.stdout), lines(&expected));
            let at = iter::zip(&found, &expected).take_while(|(found, expected)| found == expected).count();
            bail!("line {} differs\nexpected {:?}\n   found {:?}", at + 1, expected.get(at), found.get(at));
        }
        let status = recorded("exit").map_or(Ok(0), |text| String::from_utf8_lossy(&text).trim().parse())?;
        if run.status.code() != Some(status) {
            bail!("expected exit status {status}, found {}", run.status);
        }
        let Ok(expected) = recorded("err") else {
            return if run.stderr.is_empty() { Ok(()) } else { Err(anyhow!("expected no standard error")) };
        };
        let mut rest = &*String::from_utf8_lossy(&run.stderr);
        for line in String::from_utf8_lossy(&expected).lines() {
            rest = rest.split_once(line).ok_or_else(|| anyhow!("standard error lacks {line:?}"))?.1;
        }
        Ok(())
    }
}
