use crate::sandbox::{Ran, Sandbox, printing};
use rookery::jdk::Jdk;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::{Command, Stdio};

/// A sandbox with its own cache, and a JDK that counts how often its JVM starts.
struct Watched(Sandbox);

impl Watched {
    fn new() -> Watched {
        let (sandbox, real) = (Sandbox::new(), Jdk::find().unwrap().home);
        sandbox.write("starts", "");
        sandbox.write("jdk/bin/java", "#!/bin/sh\necho >>starts\nexec \"$JAVA_HOME/real/bin/java\" \"$@\"\n");
        fs::set_permissions(sandbox.path("jdk/bin/java"), Permissions::from_mode(0o755)).unwrap();
        for (name, target) in [
            ("real", ""),
            ("release", "release"),
            ("jmods", "jmods"),
            ("lib", "lib"),
            ("bin/javac", "bin/javac"),
        ] {
            symlink(real.join(target), sandbox.path("jdk").join(name)).unwrap();
        }
        Watched(sandbox)
    }

    fn command(&self) -> Command {
        let mut command = self.0.command(&["run", "--board=host", "Main.java"]);
        command.env("JAVA_HOME", self.0.path("jdk")).env("ROOKERY_CACHE", "cache");
        command
    }

    /// Runs the program, and tells whether that started a JVM or stored anything.
    #[track_caller]
    fn works_to_print(&self, output: &str) -> bool {
        let state = || {
            let entries =
                walkdir::WalkDir::new(self.0.path("cache")).sort_by_file_name().into_iter().flatten();
            (self.0.read("starts"), entries.map(|entry| entry.metadata().unwrap().ino()).collect::<Vec<_>>())
        };
        let before = state();
        Ran::of(&mut self.command()).prints(output);
        state() != before
    }
}

#[test]
fn only_a_change_that_matters_builds_again() {
    let watched = Watched::new();
    let sandbox = &watched.0;
    sandbox.write(
        "Main.java",
        format!("import java.util.*; {}", printing("Main", "Other.N + \" \" + new Stack()")),
    );
    sandbox.write("Other.java", "class Other { static final int N = 1; }");
    assert!(watched.works_to_print("1 []\n"));
    assert!(!watched.works_to_print("1 []\n"));

    sandbox.write("Main.java", sandbox.read("Main.java"));
    sandbox.write("Unrelated.java", "class Unrelated {}");
    assert!(!watched.works_to_print("1 []\n"));

    sandbox.write("Other.java", "class Other { static final int N = 2; }");
    assert!(watched.works_to_print("2 []\n"));

    sandbox.write("Stack.java", r#"class Stack { public String toString() { return "mine"; } }"#);
    assert!(watched.works_to_print("2 mine\n"));
    assert!(!watched.works_to_print("2 mine\n"));
}

#[test]
fn a_change_on_the_class_path_builds_again() {
    let sandbox = Sandbox::new();
    sandbox.write("Main.java", printing("Main", "Other.CONSTANT + Other.variable"));
    for (value, sum) in [(1, "2\n"), (2, "4\n")] {
        let other =
            format!("class Other {{ static final int CONSTANT = {value}; static int variable = {value}; }}");
        sandbox.write("lib/Other.java", other);
        sandbox.jdk("javac", &["-d", "classes", "lib/Other.java"]);
        sandbox.run(&["-cp", "classes", "Main.java"]).prints(sum);
    }
}

#[test]
fn concurrent_runs_share_a_cache_and_survive_damage_to_it() {
    let watched = Watched::new();
    watched.0.write("Main.java", printing("Main", "1"));
    let start = |_| watched.command().stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    for run in [0; 4].map(start) {
        Ran::from(run.wait_with_output().unwrap()).prints("1\n");
    }
    assert!(!watched.works_to_print("1\n"));

    for name in watched.0.list("cache/entries-1") {
        assert!(!name.starts_with('.'), "{name} was left behind");
        let name = format!("cache/entries-1/{name}");
        let bytes = watched.0.read(&name);
        fs::remove_file(watched.0.path(&name)).unwrap();
        watched.0.write(&name, &bytes[..bytes.len() / 2]);
    }
    assert!(watched.works_to_print("1\n"));
}

#[test]
fn a_cache_that_cannot_be_written_is_done_without() {
    let watched = Watched::new();
    watched.0.write("Main.java", printing("Main", "1"));
    watched.0.write("cache", "a file, not a folder");
    assert!(watched.works_to_print("1\n"));
}
