//! Which entries of a class path, and of its manifests, count.

use crate::sandbox::{Sandbox, main_class};
use std::os::unix::fs::symlink;

const MANIFEST: &str = "META-INF/MANIFEST.MF";

/// Runs a program that prints the resources `NAME.txt` that it finds, on HotSpot and on Rookery.
fn finds(sandbox: &Sandbox, jars: &[String], path: &str, names: &[&str], expected: &str) {
    let writer = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/java/Jars.java");
    sandbox.jdk("java", &[writer].into_iter().chain(jars.iter().map(String::as_str)).collect::<Vec<_>>());
    let files: Vec<_> = names.iter().map(|name| format!("\"{name}.txt\"")).collect();
    let main = format!(
        "for (String name : new String[] {{{}}}) {{ var in = ClassLoader.getSystemResourceAsStream(name);
            if (in != null) System.out.print(new String(in.readAllBytes()) + ' '); }}",
        files.join(", ")
    );
    sandbox.write("Main.java", main_class("Main", &main));
    sandbox.jdk("javac", &["-d", "classes", "Main.java"]);
    let path = format!("{path}:classes");
    assert_eq!(sandbox.jdk("java", &["-cp", &path, "Main"]).output, expected);
    sandbox.run(&["-cp", &path, "Main"]).prints(expected);
}

#[test]
fn what_is_no_jar_is_skipped_and_verbose_says_so() {
    let (sandbox, path) = (Sandbox::new(), "notes.txt:empty.jar:absent:lib/*:outer.jar");
    sandbox.write("notes.txt", "words");
    sandbox.write("empty.jar", "");
    sandbox.write("lib/page.jar", "<html>");
    let outer = format!("outer.jar|{MANIFEST}|Class-Path: lib gone.jar ftp:inner.jar inner.jar\n");
    finds(&sandbox, &[outer, "inner.jar|a.txt|a".into()], path, &["a"], "a ");
    sandbox.run(&["-cp", path, "Main.java"]).prints("a ");
    let skipped =
        ["skips notes.txt", "empty.jar", "absent", "page.jar", "slash", "gone.jar", "ftp:inner.jar"];
    sandbox.run(&["-v", "-cp", path, "Main.java"]).fails(0, &skipped);
    sandbox.rookery(&["build", "-v", "-cp", path, "Main.java", "-o", "app.img"]).fails(0, &skipped);
}

#[test]
fn a_manifest_names_its_neighbours_by_url() {
    let sandbox = Sandbox::new();
    let root = sandbox.path("").display().to_string();
    let urls = [
        format!("file://localhost{root}a.jar FILE:{root}b.jar file://{root}c.jar file:d.jar"),
        "./e.jar absent/../f%2Ejar g/ h/. no.jar/ links/link.jar".into(),
    ];
    for name in ["g", "h"] {
        sandbox.write(&format!("{name}/{name}.txt"), name);
    }
    sandbox.write("slashless/no.txt", "no");
    sandbox.write("links/beside/i.txt", "i");
    symlink("../target.jar", sandbox.path("links/link.jar")).unwrap();
    let mut jars: Vec<_> =
        ["a", "b", "c", "d", "e", "f", "no"].map(|name| format!("{name}.jar|{name}.txt|{name}")).into();
    jars.extend([
        format!("first.jar|{MANIFEST}|Manifest-Version: 1.0\rClass-Path: {}\r  slashless\r\r", urls[0]),
        format!("second.jar|meta-inf/manifest.mf|class-path: {}\r\n", urls[1]),
        format!("target.jar|{MANIFEST}|Class-Path: beside/ ../second.jar\n"),
    ]);
    let names = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "no"];
    finds(&sandbox, &jars, "first.jar:second.jar", &names, "a b c d e f g h i ");
}

#[test]
fn releases_from_8_to_the_jdks_hide_the_base_of_a_multi_release_jar() {
    let releases = ["7", "8", "09", "17", "26"];
    let entries =
        releases.map(|it| format!("|v{it}.txt|base|META-INF/versions/{it}/v{it}.txt|{it}")).concat();
    let jars = [
        format!("many.jar|{MANIFEST}|Multi-Release: TRUE\r{entries}"),
        format!("one.jar|{MANIFEST}|Multi-Release: true \n|a.txt|base|META-INF/versions/9/a.txt|9"),
    ];
    let names = ["v7", "v8", "v09", "v17", "v26", "a", "META-INF/versions/26/v26"];
    finds(&Sandbox::new(), &jars, "many.jar:one.jar", &names, "base 8 base 17 base base 26 ");
}
