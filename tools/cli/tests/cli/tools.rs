use crate::sandbox::{Ran, Sandbox, printing};

#[test]
fn a_missing_or_wrong_jdk_is_named_with_its_remedy() {
    let sandbox = Sandbox::new();
    sandbox.write("Main.java", printing("Main", "1"));
    sandbox.write("jdk-21/release", "JAVA_VERSION=\"21.0.2\"\n");
    sandbox.write("jre-17/release", "JAVA_VERSION=\"17.0.9\"\n");
    for (home, cause) in
        [("absent", "does not exist"), ("jdk-21", "Java 21.0.2"), ("jre-17", "lacks bin/javac")]
    {
        Ran::of(sandbox.command(&["run", "Main.java"]).env("JAVA_HOME", home))
            .fails(125, &["JDK 17", home, cause, "Run: "]);
        let report = Ran::of(sandbox.command(&["doctor"]).env("JAVA_HOME", home)).exits(125).output;
        assert!(report.contains(cause), "{report}");
    }
    let mut bare = sandbox.command(&["run", "Main.java"]);
    Ran::of(bare.env_remove("JAVA_HOME").env("PATH", "")).fails(125, &["JDK 17", "PATH"]);
}

#[test]
fn a_missing_qemu_is_named_with_its_remedy() {
    let sandbox = Sandbox::with_image("");
    Ran::of(sandbox.command(&["run", "app.img"]).env("PATH", ""))
        .fails(125, &["qemu-system-riscv32", "Install QEMU"]);
    let report = Ran::of(sandbox.command(&["doctor"]).env("PATH", "")).exits(125).output;
    assert!(report.contains("qemu-system-riscv32 is not on PATH. Run: "), "{report}");
}

#[test]
fn doctor_finds_what_the_tests_run_on() {
    Sandbox::new().rookery(&["doctor"]).shows(&["ok       JDK             17", "ok       QEMU", "verilator"]);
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
