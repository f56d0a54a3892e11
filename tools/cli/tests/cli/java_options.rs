//! What people type for `java`. Where HotSpot can answer, it says what is right.

use crate::sandbox::{Ran, Sandbox, main_class, printing};
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

#[test]
fn the_word_run_may_be_left_out() {
    let sandbox = Sandbox::new();
    sandbox.write("Main.java", printing("Main", r#"String.join("|", args)"#));
    sandbox.jdk("javac", &["Main.java"]);
    sandbox.jdk("jar", &["cfe", "app.jar", "Main", "Main.class"]);
    for start in ["Main.java", "-jar app.jar", "Main", "-cp app.jar Main", "--board host -Xss1m app.jar"] {
        let words: Vec<_> = start.split(' ').chain(["run", "-server"]).collect();
        sandbox.rookery(&words).prints("run|-server\n");
    }
    sandbox.rookery(&["biuld", "Main.java"]).fails(2, &["'build'"]);
    sandbox.rookery(&["--cores", "4", "check", "Main.java"]).fails(2, &["rookery check [options]"]);
    sandbox.rookery(&["-version"]).shows(&["rookery "]);
}

#[test]
fn hotspots_own_flags_are_ignored_in_one_line() {
    let sandbox = Sandbox::with_image(r#"System.out.println("ran");"#);
    let flags = "-server -XX:+UseG1GC -XX:MaxGCPauseMillis=5 -Xshare:off --add-reads java.base=ALL-UNNAMED";
    let words: Vec<_> = flags.split(' ').chain(["-Xms8m", "app.img"]).collect();
    let ran = sandbox.run(&words).exits(0);
    assert_eq!((&*ran.output, ran.error.lines().count()), ("ran\n", 1));
    ran.fails(0, &[&format!("rookery: ignoring {flags},")]);
}

#[test]
fn assertions_are_chosen_by_class_and_package() {
    let sandbox = Sandbox::new();
    let probe = "public static boolean on() { boolean on = false; assert on = true; return on; }";
    for (package, name) in [("a", "A"), ("a.b", "B"), ("ab", "C")] {
        let source = format!(
            "package {package}; public class {name} {{ {probe} public static class In {{ {probe} }} }}"
        );
        sandbox.write(&format!("{name}.java"), source);
    }
    let states = r#"Top.on() + " " + a.A.on() + " " + a.A.In.on() + " " + a.b.B.on() + " " + ab.C.on()"#;
    sandbox.write("Main.java", printing("Main", states) + &format!("class Top {{ {probe} }}"));
    sandbox.jdk("javac", &["-d", ".", "Main.java", "A.java", "B.java", "C.java"]);
    sandbox.rookery(&["build", "Main", "-o", "app.img"]).prints("");
    for options in [
        "-ea:a...",
        "-ea:...",
        "-ea:a",
        "-ea:a.A -enableassertions:Top",
        "-ea -da:a.b...",
        "-da:a.b... -ea:a...",
        "-ea:a.A -disableassertions:a...",
        "-ea:a... -da",
        "-ea:a... -da:a... -da:ab.C -ea:ab.C",
        "-ea: -da:... -dsa",
    ] {
        let words: Vec<_> = options.split(' ').collect();
        let expected = sandbox.jdk("java", &[&words[..], &["Main"]].concat()).output;
        sandbox.run(&[&words[..], &["app.img"]].concat()).prints(&expected);
    }
}

#[test]
fn argument_files_are_read_as_java_reads_them() {
    let sandbox = Sandbox::new();
    sandbox.write("Echo.java", printing("Echo", r#"System.getProperty("p") + java.util.List.of(args)"#));
    sandbox.jdk("javac", &["-d", "my classes", "Echo.java"]);
    sandbox.write("path", "'my classes'\n");
    sandbox.write("options", "# for the run\r\n-cp \"my classes\"\r\n\t-Dp='a #b' # why\r\n");
    sandbox.write("empty", "");
    sandbox.write(
        "all",
        "Echo a\\b \"c\\td\\\\\" 'e \"f\"'g \"\" \"joined \\\n    on\" \"open\nlost#comment\n@path é\x0Clast",
    );
    for words in [
        &["@options", "@empty", "Echo", "@path", "@@x"][..],
        &["-cp", "@path", "Echo"],
        &["@options", "@all", "@path"],
    ] {
        sandbox.run(words).prints(&sandbox.jdk("java", words).output);
    }

    let wide = "\u{FEFF}-cp 'my classes' -Dp=é Echo".encode_utf16().flat_map(u16::to_le_bytes);
    sandbox.write("from-powershell", wide.collect::<Vec<_>>());
    sandbox.rookery(&["@from-powershell"]).prints("é[]\n");
    sandbox.run(&["@my classes/Echo.class"]).fails(2, &["Echo.class: is not text"]);
    sandbox.write("@At.java", printing("At", "1"));
    sandbox.run(&["@At.java"]).prints("1\n");
}

#[test]
fn a_source_may_be_a_script() {
    let sandbox = Sandbox::new();
    let body = main_class(
        "Hello",
        r#"System.out.println(args[0] + new Error().getStackTrace()[0].getLineNumber());"#,
    );
    let rookery = env!("CARGO_BIN_EXE_rookery");
    for options in ["", " --source 17", " run --board host"] {
        sandbox.write("hello", format!("#!{rookery}{options}\n{body}"));
        fs::set_permissions(sandbox.path("hello"), Permissions::from_mode(0o755)).unwrap();
        // Through a shell, whose `exec` comes after other tests' children have let go of the file.
        Ran::of(sandbox.program("sh").args(["-c", "./hello 'line '"])).prints("line 2\n");
    }
    sandbox.write("for-java", format!("#!/usr/bin/env -S java --source 11\r\n{body}"));
    sandbox.run(&["for-java", "line "]).prints("line 2\n");
    sandbox.write("plain.txt", &body);
    sandbox.run(&["plain.txt"]).fails(125, &["--source 17"]);
    sandbox.run(&["--source", "17", "plain.txt", "line "]).prints("line 1\n");

    sandbox.write("Hello.java", &body);
    sandbox.jdk("javac", &["Hello.java"]);
    sandbox.write("Hello", "#!/bin/sh\nexec java Hello\n");
    sandbox.run(&["Hello", "line "]).prints("line 1\n");
}
