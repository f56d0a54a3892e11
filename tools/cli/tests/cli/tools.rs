use crate::sandbox::{Ran, Sandbox, printing};
use rookery::jdk::Jdk;
use rookery_boards::{remedy, remedy_on};
use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

/// A command that finds these shell scripts in place of the real tools.
fn with_stand_ins(sandbox: &Sandbox, mut command: Command, scripts: &[(&str, &str)]) -> Ran {
    for (name, script) in scripts {
        sandbox.write(&format!("bin/{name}"), format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(sandbox.path("bin").join(name), Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    Ran::of(command.env("PATH", path))
}

/// Runs `script` with the functions of `./x`.
fn setup(sandbox: &Sandbox, script: &str) -> Command {
    let mut bash = sandbox.program("bash");
    bash.env("root", concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).env("target", sandbox.path("target"));
    bash.args(["-euo", "pipefail", "-c", &format!("source \"$root/tools/scripts/setup.sh\"; {script}")]);
    bash
}

#[test]
fn a_missing_or_wrong_jdk_is_named_with_its_remedy() {
    let sandbox = Sandbox::new();
    sandbox.write("Main.java", printing("Main", "1"));
    sandbox.write("jdk-23/release", "JAVA_VERSION=\"23.0.2\"\n");
    sandbox.write("jre-17/release", "JAVA_VERSION=\"17.0.9\"\n");
    for (home, cause) in
        [("absent", "does not exist"), ("jdk-23", "Java 23.0.2"), ("jre-17", "lacks bin/javac")]
    {
        Ran::of(sandbox.command(&["run", "Main.java"]).env("JAVA_HOME", home))
            .fails(125, &["JDK 17, 21 or 25", home, cause, "Run: "]);
        let report = Ran::of(sandbox.command(&["doctor"]).env("JAVA_HOME", home)).exits(125).output;
        assert!(report.contains(cause), "{report}");
    }
    let mut bare = sandbox.command(&["run", "Main.java"]);
    Ran::of(bare.env_remove("JAVA_HOME").env("PATH", "")).fails(125, &["JDK 17", "PATH"]);
}

#[test]
fn a_missing_qemu_is_named_with_its_remedy() {
    let sandbox = Sandbox::with_image("");
    Ran::of(sandbox.command(&["run", "--board=qemu", "app.img"]).env("PATH", ""))
        .fails(125, &["qemu-system-riscv32", "Install QEMU"]);
    let report = Ran::of(sandbox.command(&["doctor"]).env("PATH", "")).exits(125).output;
    assert!(
        report.contains("qemu-system-riscv32 is not on PATH") && report.contains(remedy("qemu")),
        "{report}"
    );
}

#[test]
fn without_a_usable_qemu_the_sim_board_stands_in_and_says_so() {
    let sandbox = Sandbox::with_image("System.out.print(System.nanoTime());");
    let expected = sandbox.rookery(&["run", "app.img"]).exits(0);
    assert_eq!(expected.error, "");
    let run = || sandbox.command(&["run", "app.img"]);
    let old = [("qemu-system-riscv32", "echo QEMU emulator version 6.2.0")];
    for ran in [Ran::of(run().env("PATH", "")), with_stand_ins(&sandbox, run(), &old)] {
        assert!(ran.error.lines().count() == 1 && ran.error.contains("--board sim"), "{ran:?}");
        assert_eq!(ran.exits(0).output, expected.output);
    }
}

#[test]
fn doctor_finds_what_the_tests_run_on() {
    Sandbox::new().rookery(&["doctor"]).shows(&[
        &format!("ok       JDK             {}", Jdk::find().unwrap().version),
        "ok       QEMU",
        "ran a small program",
        "ok       mpiexec",
        "verilator",
    ]);
}

#[test]
fn doctor_is_not_content_with_finding_a_tool() {
    let sandbox = Sandbox::new();
    let doctor =
        |scripts: &[_]| with_stand_ins(&sandbox, sandbox.command(&["doctor"]), scripts).exits(125).output;
    let crashing = r#"[ "$1" = --version ] && echo QEMU emulator version 11.1.0 || kill -s SEGV $$"#;
    let report =
        doctor(&[("qemu-system-riscv32", crashing), ("verilator", "echo Verilator 4.038 2020-07-11")]);
    for part in
        ["PROBLEM  QEMU            11.1 at", "SIGSEGV", "optional verilator       4.038 is older than 5"]
    {
        assert!(report.contains(part), "{part} in {report}");
    }
    let report = doctor(&[("qemu-system-riscv32", "echo QEMU emulator version 6.2.0")]);
    assert!(report.contains("7.2 or later") && report.contains(remedy("qemu")), "{report}");
}

#[test]
fn advice_suits_the_system_and_x_gives_the_same() {
    let sandbox = Sandbox::new();
    let jammy = "ID=ubuntu\nID_LIKE=debian\nVERSION_ID=\"22.04\"\nVERSION_CODENAME=jammy\n";
    let mint = "ID=linuxmint\nID_LIKE=\"ubuntu debian\"\nVERSION_CODENAME=vera\nUBUNTU_CODENAME=jammy\n";
    let rocky = "ID=\"rocky\"\nID_LIKE=\"rhel centos fedora\"\nVERSION_ID=\"9.4\"\n";
    let tools = [
        "qemu",
        "jdk",
        "verilator",
        "mpi",
        "both-mpis",
        "loader",
        "gdb",
        "python",
        "linker",
        "cross",
        "shellcheck",
        "browser",
        "jars",
    ];
    for (release, [qemu, jdk, verilator]) in [
        (jammy, ["./configure", "openjdk-17-jdk-headless", "conda-forge"]),
        (mint, ["./configure", "openjdk-17-jdk-headless", "conda-forge"]),
        (
            "ID=debian\nVERSION_CODENAME=bookworm\n",
            ["qemu-system-misc", "openjdk-17", "apt-get install verilator"],
        ),
        (
            "ID=debian\nVERSION_CODENAME=trixie\n",
            ["qemu-system-riscv", "openjdk-21-jdk-headless", "apt-get install verilator"],
        ),
        (
            "ID=fedora\nVERSION_ID=43\n",
            ["dnf install qemu", "java-25-openjdk-devel", "dnf install verilator"],
        ),
        (rocky, ["./configure", "java-21-openjdk-devel", "conda-forge"]),
        ("ID=manjaro\nID_LIKE=arch\n", ["pacman", "jdk21-openjdk", "pacman"]),
        ("ID=macos\n", ["brew install qemu", "openjdk@21", "brew install verilator"]),
        ("", ["brew.sh", "openjdk=21", "brew.sh"]),
    ] {
        let advice = tools.map(|tool| remedy_on(release, tool));
        assert!(
            advice[0].contains(qemu) && advice[1].contains(jdk) && advice[2].contains(verilator),
            "{advice:?}"
        );
        assert_eq!(advice.concat().contains("apt-get"), release.contains("debian"), "{advice:?}");
        sandbox.write("os-release", release);
        let script = format!("for tool in {}; do remedy $tool os-release; done", tools.join(" "));
        Ran::of(&mut setup(&sandbox, &script)).prints(&(advice.join("\n") + "\n"));
    }
}

#[test]
fn x_names_a_rust_that_is_too_old() {
    let sandbox = Sandbox::new();
    with_stand_ins(&sandbox, setup(&sandbox, "need_rust"), &[("rustc", "echo 'rustc 1.75.0 (82e1608df)'")])
        .fails(125, &[&format!("1.75 is older than {}", env!("CARGO_PKG_RUST_VERSION")), "rustup"]);
}

#[test]
fn a_jdk_needs_no_release_file() {
    let (sandbox, real) = (Sandbox::new(), Jdk::find().unwrap());
    fs::create_dir(sandbox.path("jdk")).unwrap();
    for part in ["bin", "jmods", "lib"] {
        symlink(real.home.join(part), sandbox.path("jdk").join(part)).unwrap();
    }
    sandbox.write("Main.java", printing("Main", "1"));
    Ran::of(sandbox.command(&["run", "--board=host", "Main.java"]).env("JAVA_HOME", "jdk")).prints("1\n");
    Ran::of(sandbox.command(&["doctor"]).env("JAVA_HOME", "jdk")).shows(&[&real.version]);
    Ran::of(&mut setup(&sandbox, "release_of jdk && ! release_of ."))
        .prints(&format!("{}\n", real.release()));
    Ran::of(sandbox.command(&["run", "Main.java"]).env("JAVA_HOME", ".")).fails(125, &["not a JDK"]);
}

#[test]
fn manuals_describe_the_options() {
    let sandbox = Sandbox::new();
    sandbox.rookery(&["completions", "zsh"]).shows(&["--write-policy"]);
    sandbox.rookery(&["manuals", "share"]).prints("");
    Ran::of(sandbox.program("bash").args(["-n", "share/bash-completion/completions/rookery"])).prints("");
    assert!(sandbox.path("share/man/man1/rookery.1").exists());
    assert!(String::from_utf8(sandbox.read("share/man/man1/rookery-run.1")).unwrap().contains("\\-\\-cores"));
}
