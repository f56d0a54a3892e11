use crate::sandbox::{Ran, Sandbox, main_class, printing, release};

fn replace(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = bytes.windows(old.len()).position(|window| window == old).unwrap();
    [&bytes[..at], new, &bytes[at + old.len()..]].concat()
}

/// `classes/app/Main.class`, which uses `classes/lib/Words.class`.
pub fn compiled() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("Main.java", format!("package app; {}", printing("Main", "lib.Words.get(1)")));
    sandbox.write(
        "Words.java",
        "package lib; public class Words { public static Object get(int x) { return null; } }",
    );
    sandbox.jdk("javac", &["-d", "classes", "Main.java", "Words.java"]);
    sandbox
}

#[test]
fn classes_and_jars_run_as_with_java() {
    let sandbox = compiled();
    sandbox.run(&["-cp", "classes", "app.Main"]).prints("null\n");
    sandbox.run(&["classes/app/Main.class"]).prints("null\n");
    Ran::of(sandbox.command(&["run", "--board=host", "app.Main"]).current_dir(sandbox.path("classes")))
        .prints("null\n");
    Ran::of(sandbox.command(&["run", "--board=host", "app.Main"]).env("CLASSPATH", "classes"))
        .prints("null\n");

    sandbox.write("manifest", "Main-Class: app.Main\nClass-Path: my%20libs/words.jar\n");
    sandbox.write("my libs/notes.txt", "");
    sandbox.jdk("jar", &["cfm", "app.jar", "manifest", "-C", "classes", "app"]);
    sandbox.jdk("jar", &["cf", "my libs/words.jar", "-C", "classes", "lib"]);
    sandbox.run(&["app.jar"]).prints("null\n");
    sandbox.run(&["-jar", "app.jar"]).prints("null\n");
    sandbox.run(&["-classpath", "absent:my libs/*", "Main.java"]).prints("null\n");
    sandbox.run(&["my libs/words.jar"]).fails(125, &["words.jar", "Main-Class"]);

    sandbox.write("cut.jar", &sandbox.read("app.jar")[..300]);
    sandbox.run(&["cut.jar"]).fails(125, &["cut.jar", "truncated"]);
    sandbox.run(&["-cp", "cut.jar", "app.Main"]).fails(125, &["cut.jar", "truncated"]);
    sandbox.run(&["-v", "-cp", "cut.jar", "Main.java"]).fails(125, &["cut.jar", "truncated", "lib does not"]);
}

#[test]
fn a_bad_class_file_is_named() {
    let sandbox = compiled();
    sandbox.run(&["-cp", "classes", "lib.Words"]).fails(125, &["Words.class", "public static void main"]);
    sandbox.run(&["-cp", "classes", "app.Absent"]).fails(125, &["app.Absent", "-cp"]);
    for file in ["classes/lib/Words.class", "classes/app/Main.class"] {
        let good = sandbox.read(file);
        let newer = replace(&good, &[0xBE, 0, 0, 0, 44 + release()], &[0xBE, 0, 0, 0, 48 + release()]);
        let too_new = format!("Java {}", release() + 4);
        for (bytes, cause) in
            [(&good[..good.len() - 9], "truncated"), (&good[..40], "truncated"), (&newer, &too_new)]
        {
            sandbox.write(file, bytes);
            sandbox.run(&["classes/app/Main.class"]).fails(125, &[file.rsplit('/').next().unwrap(), cause]);
        }
        sandbox.write(file, good);
    }
}

#[test]
fn bytecode_that_is_not_type_safe_is_refused() {
    let sandbox = compiled();
    let file = "classes/lib/Words.class";
    // `return null` becomes `return x`, an int as a reference.
    let forged = replace(&sandbox.read(file), &[0, 2, 0x01, 0xB0], &[0, 2, 0x1A, 0xB0]);
    let as_java_5 = replace(&forged, &[0xBE, 0, 0, 0, 44 + release()], &[0xBE, 0, 0, 0, 49]);
    for bytes in [forged, as_java_5] {
        sandbox.write(file, bytes);
        sandbox.run(&["-cp", "classes", "app.Main"]).fails(125, &["Words.class", "VerifyError"]);
    }
    sandbox
        .rookery(&["build", "-cp", "classes", "Main.java", "-o", "app.img"])
        .fails(125, &["Words.class", "VerifyError"]);
    assert!(!sandbox.path("app.img").exists());
}

#[test]
fn verifying_runs_none_of_the_program() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "Main.java",
        "class Main { static { System.exit(9); } public static void main(String[] a) {} }",
    );
    sandbox.jdk("javac", &["Main.java"]);
    sandbox.rookery(&["build", "Main", "-o", "app.img"]).prints("");
    sandbox.run(&["app.img"]).exits(9);
}

#[test]
fn a_class_that_cannot_be_verified_throws_where_it_is_used() {
    let sandbox = Sandbox::new();
    let main = r#"try { Optional.use(); } catch (NoClassDefFoundError e) { System.out.println("absent"); }"#;
    let others = "class Gone extends Exception {} class Optional { static void use() {} static Exception up(Gone g) { return g; } }";
    sandbox.write("Main.java", main_class("Main", main) + others);
    sandbox.jdk("javac", &["Main.java"]);
    std::fs::remove_file(sandbox.path("Gone.class")).unwrap();
    assert_eq!(sandbox.jdk("java", &["Main"]).output, "absent\n");
    sandbox.run(&["Main"]).prints("absent\n");
    sandbox
        .rookery(&["build", "--verbose", "Main", "-o", "app.img"])
        .fails(0, &["Optional", "\tat Main.main"]);
}

#[test]
fn a_multi_release_jar_gives_its_newest_classes_up_to_the_jdks_release() {
    let (sandbox, own, next) = (Sandbox::new(), release().to_string(), (release() + 1).to_string());
    for (folder, edition) in [("", "base"), ("9", "nine"), (&own, "own"), (&next, "too new")] {
        let folder = if folder.is_empty() { "jar".into() } else { format!("jar/META-INF/versions/{folder}") };
        sandbox.write("Main.java", printing("Main", &format!("{edition:?}")));
        sandbox.jdk("javac", &["-d", &folder, "Main.java"]);
    }
    for (attribute, edition) in [("Multi-Release: true\n", "own\n"), ("", "base\n")] {
        sandbox.write("manifest", format!("Main-Class: Main\n{attribute}"));
        sandbox.write("jar/META-INF/MANIFEST.MF", sandbox.read("manifest"));
        sandbox.jdk("jar", &["cfM", "app.jar", "-C", "jar", "."]);
        assert_eq!(sandbox.jdk("java", &["-jar", "app.jar"]).output, edition);
        sandbox.run(&["app.jar"]).prints(edition);
    }
}

#[test]
fn java_1_1_subroutines_run() {
    let sandbox = Sandbox::new();
    let assembler = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/java/Subroutines.java");
    sandbox.jdk("java", &["--add-exports=java.base/jdk.internal.org.objectweb.asm=ALL-UNNAMED", assembler]);
    let main = "for (int x = 0; x < 3; x++) { StringBuffer log = new StringBuffer();
        try { int result = Old.divide(x, log); log.append(result); } catch (ArithmeticException e) { log.append(e); }
        System.out.println(log); }";
    sandbox.write("Main.java", main_class("Main", main));
    let expected = "outer inner java.lang.ArithmeticException: / by zero\nouter inner -1\nouter inner 6\n";
    sandbox.rookery(&["run", "-cp", ".", "Main.java"]).prints(expected);
}
