use crate::sandbox::{Ran, Sandbox, printing};
use rookery::Image;
use std::fs;

const HELLO: &str = r#"System.out.println("hello");"#;

#[test]
fn the_same_input_gives_the_same_bytes_and_needs_no_jdk_to_run() {
    let (first, second) = (Sandbox::with_image(HELLO), Sandbox::new());
    second.write("deeper/Main.java", first.read("Main.java"));
    Ran::of(second.command(&["build", "deeper/Main.java", "-o", "any name"]).env("ROOKERY_CACHE", "off"))
        .prints("");
    assert!(first.read("app.img") == second.read("any name"));

    fs::remove_dir_all(second.path("deeper")).unwrap();
    for cores in ["2", "512"] {
        Ran::of(second.command(&["run", "--cores", cores, "any name"]).env("JAVA_HOME", "absent"))
            .prints("hello\n");
    }
}

#[test]
fn a_truncated_altered_or_newer_image_is_refused_by_name() {
    let sandbox = Sandbox::with_image(HELLO);
    let good = sandbox.read("app.img");
    let with = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    let middle = good.len() / 2;
    for (bytes, cause) in [
        (Vec::new(), "truncated"),
        (good[..20].into(), "truncated"),
        (good[..good.len() - 1].into(), "truncated"),
        ([&good[..], b"\n"].concat(), "altered"),
        (with(middle, !good[middle]), "altered"),
        (with(0, b'r'), "not a Rookery image"),
        (with(8, 2), "format 2, newer than format 1"),
    ] {
        sandbox.write("bad.img", bytes);
        for command in ["run", "inspect"] {
            sandbox.rookery(&[command, "bad.img"]).fails(125, &["bad.img", cause]);
        }
    }
    fs::File::create(sandbox.path("bad.img")).unwrap().set_len(1 << 40).unwrap();
    sandbox.run(&["bad.img"]).fails(125, &["bad.img", "1024 MiB"]);
}

#[test]
fn an_image_for_another_instruction_set_is_linked_again_from_what_it_carries() {
    let sandbox = Sandbox::new();
    let resource = r#"new String(Main.class.getResourceAsStream("/greeting.txt").readAllBytes())"#;
    sandbox.write("in/Main.java", printing("Main", resource));
    sandbox.write("in/resources/greeting.txt", "hello");
    sandbox.rookery(&["build", "-cp", "in/resources", "in/Main.java", "-o", "new.img"]).prints("");
    fs::remove_dir_all(sandbox.path("in")).unwrap();

    let mut old = Image::read(&sandbox.path("new.img")).unwrap();
    old.interface = "an earlier one".into();
    old.program.code.reverse();
    old.firmware.clear();
    old.write(&sandbox.path("old.img")).unwrap();
    for board in ["qemu", "host"] {
        sandbox.rookery(&["run", "--board", board, "old.img"]).prints("hello\n");
    }
    sandbox.rookery(&["build", "old.img", "-o", "renewed.img"]).prints("");
    assert!(sandbox.read("renewed.img") == sandbox.read("new.img"));
    Ran::of(sandbox.command(&["run", "old.img"]).env("JAVA_HOME", "absent"))
        .fails(125, &["old.img", "JDK 17"]);
}

#[test]
fn an_image_that_is_linked_again_keeps_its_packages_versions() {
    let sandbox = Sandbox::new();
    sandbox.write("Main.java", printing("Main", "Main.class.getPackage().getImplementationVersion()"));
    sandbox.write("manifest", "Main-Class: Main\nImplementation-Version: 1.2\n");
    sandbox.jdk("javac", &["Main.java"]);
    sandbox.jdk("jar", &["cfm", "app.jar", "manifest", "Main.class"]);
    sandbox.rookery(&["build", "app.jar", "-o", "app.img"]).prints("");
    fs::remove_file(sandbox.path("app.jar")).unwrap();

    let mut old = Image::read(&sandbox.path("app.img")).unwrap();
    old.interface = "an earlier one".into();
    old.write(&sandbox.path("old.img")).unwrap();
    sandbox.run(&["old.img"]).prints("1.2\n");
}

/// Written by the first release and stripped of the sections that no later one reads. Never replace it.
#[test]
fn an_image_in_format_1_keeps_running() {
    let sandbox = Sandbox::new();
    sandbox.write("old.img", include_bytes!("format-1.img"));
    sandbox.run(&["old.img"]).prints("hello\n");
}

#[test]
fn a_build_never_overwrites_its_input() {
    let sandbox = Sandbox::new();
    sandbox.write("Main.java", "kept");
    sandbox.rookery(&["build", "Main.java", "-o", "Main.java"]).fails(2, &["overwrite Main.java"]);
    assert_eq!(sandbox.read("Main.java"), b"kept");
}

#[test]
fn inspect_shows_sizes_classes_code_and_reasons() {
    let sandbox = Sandbox::with_image("System.out.println(Integer.parseInt(args[0]) / args.length);");
    sandbox.rookery(&["inspect", "app.img"]).shows(&[
        "Main class Main",
        "firmware/worker",
        "program",
        "java.lang",
    ]);
    sandbox.rookery(&["inspect", "--classes", "app.img"]).shows(&["  Main\n", "  java.lang.String\n"]);
    sandbox.rookery(&["inspect", "app.img", "--methods"]).shows(&["  Main.main("]);
    sandbox.rookery(&["inspect", "app.img", "--disassemble", "Main.main"]).shows(&["Div", "Main.java:1"]);
    sandbox
        .rookery(&["inspect", "app.img", "--why", "Integer.parseInt"])
        .shows(&["is reached", "\tat Main.main("]);
    sandbox.rookery(&["inspect", "app.img", "--why", "Absent"]).fails(125, &["Absent", "--methods"]);
}

#[test]
fn a_program_may_take_64_mib_and_no_more() {
    let sandbox = Sandbox::new();
    let size = r#"Main.class.getResourceAsStream("large.bin").readNBytes(1)[0]"#;
    sandbox.write("Main.java", printing("Main", size));
    sandbox.write("in/large.bin", vec![7; 60 << 20]);
    sandbox.rookery(&["run", "--board", "qemu", "--cores", "4", "-cp", "in", "Main.java"]).prints("7\n");
    sandbox.write("in/large.bin", vec![7; 64 << 20]);
    sandbox.run(&["-cp", "in", "Main.java"]).fails(125, &["too large", "64 MiB"]);
}
