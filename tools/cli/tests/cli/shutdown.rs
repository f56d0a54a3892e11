//! Shutdown hooks after Ctrl-C and `SIGTERM`.

use crate::host_faults::signal;
use crate::sandbox::{Ran, Sandbox};
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

fn await_line(run: &mut Child) {
    BufReader::new(run.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
}

/// Signals the program once it has printed a line.
fn signalled(sandbox: &Sandbox, name: &str, words: &str) -> Child {
    let mut command = sandbox.command(&words.split(' ').collect::<Vec<_>>());
    let mut run =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    await_line(&mut run);
    signal(name, &run.id().to_string());
    run
}

fn finish(mut run: Child) -> Ran {
    let _input_stays_open = run.stdin.take();
    run.wait_with_output().unwrap().into()
}

#[test]
fn hooks_run_after_the_dump() {
    let sandbox = Sandbox::with_program("Server");
    for (name, status, words) in [
        ("INT", 130, "run app.img plain"),
        ("TERM", 143, "run --cores=130 --stats=s.json --timeline=t.json app.img reading"),
        ("INT", 130, "run --board=host --cores=2 app.img halting"),
        ("TERM", 143, "run --board=host --seed=3 --stress=migrate,gc,evict app.img plain"),
        ("TERM", 143, "run --board=sim --machine=formic app.img plain"),
        ("INT", 130, "check --board=host app.img plain"),
    ] {
        let ran = finish(signalled(&sandbox, name, words));
        assert_eq!(ran.output, "consistent: true\n", "{words}: {ran:?}");
        assert!(
            ran.error.starts_with("rookery: interrupted") && ran.error.ends_with("\nhook begins\n"),
            "{ran:?}"
        );
        assert_eq!(ran.error.matches("rookery: ").count(), 1, "{ran:?}");
        ran.fails(status, &["\"worker\" on core", "at Server.work("]);
    }
    assert!(sandbox.path("s.json").exists() && sandbox.path("t.json").exists());
}

#[test]
fn hooks_cannot_hold_the_run_up() {
    let sandbox = Sandbox::with_program("Server");
    finish(signalled(&sandbox, "INT", "run --board=host app.img stuck")).fails(130, &["can never finish"]);
    finish(signalled(&sandbox, "TERM", "run app.img endless"))
        .fails(143, &["hook begins", "ran out of time"]);

    let mut run = signalled(&sandbox, "INT", "run --board=host app.img endless");
    await_line(&mut run);
    signal("INT", &run.id().to_string());
    assert_eq!(run.wait().unwrap().signal(), Some(2));
}

#[test]
fn a_timeout_runs_no_hooks() {
    let ran = Sandbox::with_program("Server").run(&["--timeout=0.5", "app.img", "plain"]).exits(124);
    assert!(!ran.error.contains("hook"), "{ran:?}");
}
