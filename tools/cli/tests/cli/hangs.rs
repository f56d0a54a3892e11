use crate::sandbox::{Ran, Sandbox};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

/// `Hangs.java:N)` for the line that ends with this comment.
fn line(comment: &str) -> String {
    let index =
        include_str!("java/Hangs.java").lines().position(|line| line.ends_with(&format!("// {comment}")));
    format!("(Hangs.java:{})", index.unwrap() + 1)
}

#[test]
fn a_deadlock_shows_stacks_locks_and_the_cycle() {
    let sandbox = Sandbox::with_program("Hangs");
    let (first, second) = ("\"rök 🐦\"", r#""line\nbreak\u{1b}""#);
    for machine in [
        ["--board=qemu", "--cores=4"],
        ["--board=sim", "--cores=64"],
        ["--board=host", "--cores=2"],
        ["--board=host", "--cores=512"],
    ] {
        let ran = sandbox.rookery(&[&["run"], &machine[..], &["app.img", "cycle"]].concat());
        assert!(!ran.error.contains("\"main\"") && !ran.error.contains("answered"), "{ran:?}");
        let cycle = ran.error.split_once("in a cycle:\n").expect(&ran.error).1;
        assert_eq!(cycle.lines().count(), 2, "{ran:?}");
        ran.fails(
            123,
            &[
                "deadlock",
                &format!("{first} on core "),
                ": WAITING (parking)\n",
                &format!("\tat Hangs.monitorThenLock{}\n", line("first")),
                &format!("ReentrantLock$NonfairSync), held by {second}\n"),
                &format!(
                    ": BLOCKED (on object monitor)\n\tat Hangs.lockThenMonitor{}\n\t- waiting to lock <",
                    line("second")
                ),
                &format!("(a java.lang.Class for Hangs), held by {first}\n"),
                "\t- locked <",
            ],
        );
    }
}

#[test]
fn cycles_through_wait_and_through_initialisers_are_found() {
    let sandbox = Sandbox::with_program("Hangs");
    let relock = ["waiting to re-lock in wait() <", "(a Hangs$Gate), held by \"Thread-0\"", "in a cycle"];
    sandbox.run(&["app.img", "relock"]).fails(123, &relock);
    let initializers =
        ["(the statics of Hangs$Hen), held by \"main\"", "Hangs$Egg), held by \"egg\"", "in a cycle"];
    sandbox.run(&["app.img", "initializers"]).fails(123, &initializers);
}

/// The lines are those of `jstack`, without addresses, line numbers and the library's frames.
#[test]
fn each_monitor_stands_under_the_frame_that_entered_it() {
    let sandbox = Sandbox::with_program("Nested");
    let error = sandbox.rookery(&["run", "app.img", "one"]).exits(123).error;
    let name = "\"cafe\u{301} हिंदी \u{200d}'\\\"\\u{202e}\"";
    let shortened = |line: &str| match line.split_once(" <0x") {
        Some((verb, rest)) => format!("{verb} {}", rest.split_once("> ").unwrap().1),
        None => line.split('(').next().unwrap().into(),
    };
    let lines =
        error.lines().filter_map(|line| line.strip_prefix('\t')).filter(|line| !line.starts_with("at java."));
    let expected = [
        "- waiting on (a Nested$D)",
        "at Nested.afterThrow",
        "- locked (a Nested$D)",
        "at Nested.recurse",
        "at Nested.recurse",
        "at Nested.recurse",
        "- locked (a Nested$A)",
        "at Nested.inlined",
        "- locked (a Nested)",
        "at Nested.main",
        "- locked (a Nested$B)",
        "- locked (a Nested$A)",
        "at Nested.contend",
        &format!("- waiting to lock (a Nested$A), held by {name}"),
        "- locked (a Nested$C)",
    ];
    assert_eq!(lines.map(shortened).collect::<Vec<_>>(), expected, "{error}");
    assert!(error.contains(&format!("\n{name} on core 0: WAITING")), "{error}");

    // The monitors of frames that are cut off are still listed.
    let arguments = [&["app.img"][..], &["deeper"; 3000]].concat();
    let error = sandbox.run(&arguments).exits(123).error;
    let outer = error.split_once("\t... more\n").expect(&error).1;
    let outer: Vec<_> = outer.lines().map_while(|line| line.strip_prefix('\t')).map(shortened).collect();
    assert_eq!(outer, ["- locked (a Nested)", "- locked (a Nested$B)"]);
}

#[test]
fn crowds_and_deep_stacks_stay_readable() {
    let sandbox = Sandbox::with_program("Hangs");
    let error = sandbox.run(&["app.img", "crowd"]).exits(123).error;
    let count = |part| error.matches(part).count();
    assert_eq!((count("WAITING (parking)"), count("LockSupport.park("), count("cycle:")), (2000, 1, 0));
    sandbox
        .run(&["app.img", "deep"])
        .fails(123, &["\"main\" on core 0: WAITING", "Hangs.recurse", "\t... more"]);
}

#[test]
fn a_stale_spin_gets_a_hint_at_a_timeout_or_ctrl_c() {
    let sandbox = Sandbox::with_program("Hangs");
    let spinning = format!("RUNNABLE\n\tat Hangs.spin{}\n", line("spinning"));
    let hinted = [&spinning, "hint: \"spinner\"", "Hangs$Flag.raised", "rookery check"];
    let timed_out = sandbox.run(&["--timeout=2", "app.img", "stale"]);
    assert!(timed_out.error.starts_with("rookery: timed out after 2 s"), "{timed_out:?}");
    timed_out.fails(124, &hinted);

    let interrupt = |arguments: &[&str]| {
        let mut command = sandbox.command(&["run", "app.img"]);
        let mut run = command.args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(run.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        crate::host_faults::signal("INT", &run.id().to_string());
        Ran::from(run.wait_with_output().unwrap())
    };
    interrupt(&["stale"]).fails(130, &hinted);
    let honest = interrupt(&["stale", "never raised"]);
    assert!(!honest.error.contains("hint"), "{honest:?}");
    honest.fails(130, &[&spinning]);
}
