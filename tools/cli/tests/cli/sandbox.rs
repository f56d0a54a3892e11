//! An empty folder in which to run `rookery`, and assertions about the outcome.

use rookery::jdk::Jdk;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

pub struct Sandbox(TempDir);

/// A class whose `main` does `statements`.
pub fn main_class(name: &str, statements: &str) -> String {
    format!(
        "public class {name} {{ public static void main(String[] args) throws Exception {{ {statements} }} }}\n"
    )
}

pub fn printing(name: &str, expression: &str) -> String {
    main_class(name, &format!("System.out.println({expression});"))
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    /// Holds `app.img`, built from a `main` that does `statements`.
    pub fn with_image(statements: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("Main.java", main_class("Main", statements));
        sandbox.rookery(&["build", "Main.java", "-o", "app.img"]).prints("");
        sandbox
    }

    /// Holds `app.img`, built from a source file beside these tests.
    pub fn with_program(name: &str) -> Sandbox {
        let (sandbox, folder) = (Sandbox::new(), env!("CARGO_MANIFEST_DIR"));
        sandbox
            .rookery(&["build", &format!("{folder}/tests/cli/java/{name}.java"), "-o", "app.img"])
            .prints("");
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn program(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.path("")).stdin(Stdio::null()).env_remove("CLASSPATH");
        command.env("ROOKERY_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
        command
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_rookery"));
        command.args(arguments);
        command
    }

    pub fn rookery(&self, arguments: &[&str]) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// `rookery run` on the host board.
    pub fn run(&self, arguments: &[&str]) -> Ran {
        Ran::of(self.command(&["run", "--board", "host"]).args(arguments))
    }

    /// Runs one of the JDK's tools, which must succeed.
    pub fn jdk(&self, tool: &str, arguments: &[&str]) -> Ran {
        let mut command = self.program(Jdk::find().unwrap().home.join("bin").join(tool));
        command.args((tool != "java").then_some("-J-XX:TieredStopAtLevel=1")).env("LC_ALL", "C.UTF-8");
        Ran::of(command.args(arguments)).exits(0)
    }
}

/// That of the JDK under test, as in 17.
pub fn release() -> u8 {
    Jdk::find().unwrap().release() as u8
}

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub output: String,
    pub error: String,
}

impl From<Output> for Ran {
    fn from(Output { status, stdout, stderr }: Output) -> Ran {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { status: status.code(), output: text(stdout), error: text(stderr) }
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Ran {
        assert_eq!(self.status, Some(status), "{self:?}");
        self
    }

    /// It succeeded with exactly this output, and no words of Rookery's own.
    #[track_caller]
    pub fn prints(self, output: &str) {
        assert_eq!((self.status, &*self.output, &*self.error), (Some(0), output, ""));
    }

    #[track_caller]
    pub fn shows(self, parts: &[&str]) {
        assert!(
            self.status == Some(0) && parts.iter().all(|part| self.output.contains(part)),
            "{parts:?} in {self:?}"
        );
    }

    /// It ended with `status` and a message that holds each of `parts`.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) {
        let is_explained =
            parts.iter().all(|part| self.error.contains(part)) && !self.error.contains("panicked");
        assert!(self.status == Some(status) && is_explained, "{status} with {parts:?}, not {self:?}");
    }
}
