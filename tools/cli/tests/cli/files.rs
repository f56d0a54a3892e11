//! The files that a program sees, and the options that confine it.

use crate::sandbox::{Ran, Sandbox};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::symlink;
use std::process::Stdio;

fn visit(folder: &Sandbox, words: &str) -> Ran {
    folder.rookery(&words.split(' ').collect::<Vec<_>>())
}

fn real_path(folder: &Sandbox, name: &str) -> String {
    folder.path(name).canonicalize().unwrap().display().to_string()
}

#[test]
fn a_sandbox_holds_against_dots_links_and_whole_paths() {
    let folder = Sandbox::with_program("Visitor");
    folder.write("secret", "hidden");
    folder.write("box/inner/note", "seen");
    let (root, secret) = (real_path(&folder, "box"), real_path(&folder, "secret"));
    for (link, target) in
        [("up", ".."), ("out", &secret), ("new", "../made"), ("in", &format!("{root}/inner/note"))]
    {
        symlink(target, folder.path("box").join(link)).unwrap();
    }
    let confined = |words: &str| visit(&folder, &format!("run --board=host --sandbox=box app.img {words}"));
    confined(&format!(
        "read inner/../inner/note read {root}/inner/note read in folders a/b property user.dir temporary t"
    ))
    .prints(&format!("seen\nseen\nseen\ntrue\n{root}\n{root}\n"));
    let denied = |path| format!("java.nio.file.AccessDeniedException: {path}\n");
    let paths = ["../secret", "up/secret", "out", "new", "inner/../../made", &secret];
    for action in ["read", "write"] {
        confined(&paths.map(|path| format!("{action} {path}")).join(" ")).prints(&paths.map(denied).concat());
    }
    confined("stream out exists out list up list ..")
        .prints("java.io.FileNotFoundException: out (Permission denied)\nfalse\nnull\nnull\n");
    assert_eq!(
        (folder.list(""), folder.read("secret")),
        (["app.img", "box", "secret"].map(String::from).into(), b"hidden".into())
    );

    visit(&folder, "run --board=host app.img read box/up/secret").prints("hidden\n");
    Ran::of(
        folder
            .command(&["run", "--sandbox", "..", "../../app.img", "read", "note"])
            .current_dir(folder.path("box/inner")),
    )
    .prints("seen\n");
    visit(&folder, "run --sandbox=secret app.img").fails(2, &["--sandbox", "Not a directory"]);
    visit(&folder, "run --sandbox=box --no-files app.img").fails(2, &["--no-files"]);
}

#[test]
fn without_files_none_exists_and_none_can_be_made() {
    let folder = Sandbox::with_program("Visitor");
    visit(&folder, "run --board=host --no-files app.img exists . stream app.img write new property user.dir")
        .prints(
            "false\njava.io.FileNotFoundException: app.img (Rookery has no file system)\n\
         java.nio.file.FileSystemException: new: Rookery has no file system\n/\n",
        );
    assert_eq!(folder.list(""), ["app.img"]);
}

#[test]
fn reading_is_cheap_and_takes_the_same_cycles_every_time() {
    let folder = Sandbox::with_program("Visitor");
    folder.write("large", vec![7; 10_000_000]);
    // Each run leaves a temporary file in the next one's way.
    let [first, again, in_qemu] = ["sim", "sim", "qemu"].map(|board| {
        let words = format!(
            "run --board={board} --clock-mhz=1000 --sandbox=. --stats=s.json app.img temporary t cycles large"
        );
        let output = visit(&folder, &words).exits(0).output;
        let statistics: serde_json::Value = serde_json::from_slice(&folder.read("s.json")).unwrap();
        (
            output,
            statistics["cycles"].as_u64().unwrap(),
            statistics["cores"][0]["host_requests"].as_u64().unwrap(),
        )
    });
    assert_eq!((&again, &in_qemu), (&first, &first));
    let (bytes, cycles) = first.0.lines().last().and_then(|line| line.split_once(' ')).unwrap();
    assert!(
        bytes == "10000000" && cycles.parse::<u64>().unwrap() < 100_000_000 && first.2 > 1220,
        "{first:?}"
    );
}

#[test]
fn what_was_flushed_outlives_a_killed_run() {
    let folder = Sandbox::with_program("Visitor");
    let mut run = folder
        .command(&["run", "--board=sim", "app.img", "linger", "log"])
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(run.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    run.kill().and_then(|()| run.wait()).unwrap();
    assert_eq!(folder.read("log"), b"flushed");
}

#[test]
fn a_pipe_is_waited_for_and_a_timeout_still_holds() {
    let folder = Sandbox::with_program("Visitor");
    Ran::of(folder.program("mkfifo").arg("pipe")).exits(0);
    for action in ["stream", "write"] {
        visit(&folder, &format!("run --board=sim --timeout=0.3 app.img {action} pipe"))
            .fails(124, &["Visitor.visit"]);
    }
    let mut writer = folder.command(&["run", "--board=host", "--timeout=60", "app.img", "write", "pipe"]);
    let writer = writer.stdout(Stdio::piped()).spawn().unwrap();
    visit(&folder, "run --board=sim --timeout=60 app.img stream pipe").prints("written\n");
    Ran::from(writer.wait_with_output().unwrap()).prints("pipe\n");
}

#[test]
fn a_run_that_draws_entropy_says_so_once() {
    let folder = Sandbox::with_program("Visitor");
    let [first, second] = [(); 2].map(|()| {
        visit(&folder, "run --board=sim --no-files app.img random - random DRBG random SHA1PRNG").exits(0)
    });
    assert_eq!(
        first.output.lines().zip(second.output.lines()).filter(|(first, second)| first != second).count(),
        3
    );
    assert_eq!(
        first.error,
        "rookery: SecureRandom has drawn on the host's entropy, so this run does not repeat\n"
    );
}
