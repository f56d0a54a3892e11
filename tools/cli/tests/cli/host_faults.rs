use crate::sandbox::{Ran, Sandbox};
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

const SPIN: &str = r#"System.out.println("up"); if (args.length > 0) System.in.read(); while (true) {}"#;

/// A run that has printed its first line, in a process group of its own as in a shell.
struct Running {
    rookery: Child,
    qemu: String,
}

impl Running {
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Running {
        fs::create_dir_all(sandbox.path("tmp")).unwrap();
        let mut command = sandbox.command(&["run", "--timeout=120", "app.img"]);
        command.args(arguments).env("TMPDIR", sandbox.path("tmp")).process_group(0);
        let mut rookery =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(rookery.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        let threads = fs::read_dir(format!("/proc/{}/task", rookery.id())).unwrap();
        let children: String =
            threads.flat_map(|task| fs::read_to_string(task?.path().join("children"))).collect();
        assert_eq!(children.split_whitespace().count(), 1, "QEMU is the only child");
        Running { rookery, qemu: children.trim().into() }
    }

    /// Waits for the end of Rookery, and then of QEMU.
    fn finish(mut self) -> Ran {
        let _input_stays_open = self.rookery.stdin.take();
        let ran = self.rookery.wait_with_output().unwrap().into();
        let is_gone = || fs::read(format!("/proc/{}/cmdline", self.qemu)).unwrap_or_default().is_empty();
        assert!((0..3000).any(|_| is_gone() || (sleep(Duration::from_millis(10)), false).1), "QEMU lives on");
        ran
    }
}

pub fn signal(name: &str, target: &str) {
    assert!(
        Command::new("sh").args(["-c", r#"kill -s "$0" -- "$1""#, name, target]).status().unwrap().success()
    );
}

#[test]
fn no_signal_leaves_qemu_or_files_behind() {
    let sandbox = Sandbox::with_image(SPIN);
    for arguments in [&[][..], &["waiting for input"]] {
        let running = Running::start(&sandbox, arguments);
        signal("INT", &format!("-{}", running.rookery.id()));
        running.finish().fails(130, &["interrupted"]);
    }
    for (name, status) in [("TERM", Some(143)), ("HUP", None), ("KILL", None)] {
        let running = Running::start(&sandbox, &[]);
        signal(name, &running.rookery.id().to_string());
        assert_eq!(running.finish().status, status);
    }
    assert_eq!(sandbox.list("tmp"), [""; 0]);
}

#[test]
fn the_death_of_qemu_is_reported() {
    let sandbox = Sandbox::with_image(SPIN);
    for (name, arguments) in [("KILL", &[][..]), ("TERM", &[]), ("KILL", &["waiting for input"])] {
        let running = Running::start(&sandbox, arguments);
        signal(name, &running.qemu);
        running.finish().fails(125, &["QEMU"]);
    }
}

#[test]
fn output_that_cannot_be_written_ends_the_run() {
    let sandbox = Sandbox::with_image(r#"while (true) System.out.println("y");"#);
    let mut running = Running::start(&sandbox, &[]);
    running.rookery.stdout = None;
    assert_eq!(running.finish().exits(125).error, "");
    for words in [&["run", "--board=host", "app.img"][..], &["check", "--trace=/dev/stdout", "app.img"]] {
        let mut run = sandbox.command(words).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(run.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        assert_eq!(Ran::from(run.wait_with_output().unwrap()).exits(125).error, "");
    }
    for board in ["qemu", "sim", "host"] {
        let mut command = sandbox.command(&["run", "--board", board, "app.img"]);
        Ran::of(command.stdout(File::create("/dev/full").unwrap())).fails(125, &["No space left"]);
    }
}

#[test]
fn a_full_disk_leaves_the_old_image_whole() {
    let sandbox = Sandbox::with_image("");
    sandbox.write("out/app.img", "the old one");
    let mut limited = sandbox.program("sh");
    limited.args([
        "-c",
        r#"ulimit -f 64 && exec "$0" build app.img -o out/app.img"#,
        env!("CARGO_BIN_EXE_rookery"),
    ]);
    Ran::of(&mut limited).fails(125, &["cannot write out/app.img", "File too large"]);
    assert_eq!(sandbox.list("out"), ["app.img"]);
    assert_eq!(sandbox.read("out/app.img"), b"the old one");

    sandbox.rookery(&["build", "app.img", "-o", "/dev/full"]).fails(125, &["/dev/full", "No space left"]);
    sandbox.rookery(&["build", "app.img", "-o", "absent/app.img"]).fails(125, &["absent/app.img"]);
    sandbox.run(&["--stats", "absent/stats.json", "app.img"]).fails(125, &["absent/stats.json"]);
}
