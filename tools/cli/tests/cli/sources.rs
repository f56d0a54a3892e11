use crate::sandbox::{Ran, Sandbox, printing};

#[test]
fn sources_run_as_editors_save_them() {
    let sandbox = Sandbox::new();
    let text = printing("Main", "\"café € \" + Other.NAME").replace("{ ", "{\r\n");
    let marked = format!("\u{FEFF}{text}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    sandbox
        .write("Other.java", utf16("\u{FEFF}class Other { static String NAME = \"ß\"; }", u16::to_be_bytes));
    for bytes in [text.clone().into(), marked.clone().into(), utf16(&marked, u16::to_le_bytes)] {
        sandbox.write("Main.java", bytes);
        sandbox.run(&["Main.java"]).prints("café € ß\n");
    }
    sandbox.write("Main.java", encoding_rs::WINDOWS_1252.encode(&text).0);
    sandbox.run(&["Main.java"]).fails(125, &["Main.java", "line 3", "Windows-1252"]);
    sandbox.run(&["--encoding", "windows-1252", "Main.java"]).prints("café € ß\n");
}

#[test]
fn siblings_are_found_through_packages() {
    let sandbox = Sandbox::new();
    let main = format!("package a.b; {}", printing("Main", "Near.name() + c.Far.name()"));
    let sibling = |package, name| {
        format!(
            "package {package}; public class {name} {{ public static String name() {{ return \"{name}\"; }} }}"
        )
    };
    for folder in ["src/a/b", "flat"] {
        sandbox.write(&format!("{folder}/Main.java"), &main);
        sandbox.write(&format!("{folder}/Near.java"), sibling("a.b", "Near"));
        sandbox.write(&format!("{folder}/Unused.java"), b"not Java \xFF");
    }
    for root in ["src", "flat"] {
        sandbox.write(&format!("{root}/c/Far.java"), sibling("c", "Far"));
    }
    sandbox.write("src/module-info.java", "module ignored {}");
    sandbox.run(&["src/a/b/Main.java"]).prints("NearFar\n");
    sandbox.run(&["flat/Main.java"]).prints("NearFar\n");
    let mut from_within = sandbox.command(&["run", "--board=host", "Main.java"]);
    Ran::of(from_within.current_dir(sandbox.path("src/a/b"))).prints("NearFar\n");
}

#[test]
fn the_main_class_need_not_come_first_or_match_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write("my notes (1).java", format!("record First() {{}} {}", printing("Second", "2")));
    sandbox.run(&["my notes (1).java"]).prints("2\n");
}

#[test]
fn compile_errors_are_javacs_own() {
    let sandbox = Sandbox::new();
    sandbox.write("src/Main.java", printing("Main", "Other.absent"));
    sandbox.write("src/Other.java", "class Other {\n    int x = \"\";\n}\n");
    let mut javac = sandbox.program(rookery::jdk::Jdk::find().unwrap().home.join("bin/javac"));
    let expected = Ran::of(javac.args(["-sourcepath", "src", "src/Main.java"])).exits(1).error;
    assert_eq!(sandbox.run(&["src/Main.java"]).exits(125).error, expected);
}

#[test]
fn what_is_not_a_program_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("Library.java", "class Library {}");
    sandbox.write("Folder.java/inside", "");
    sandbox.write("notes.txt", "");
    std::fs::File::create(sandbox.path("Huge.java")).unwrap().set_len(1 << 32).unwrap();
    sandbox.run(&["Library.java"]).fails(125, &["Library.java", "public static void main"]);
    sandbox.run(&["Absent.java"]).fails(125, &["Absent.java", "No such file"]);
    sandbox.run(&["Folder.java"]).fails(125, &["Folder.java", "folder"]);
    sandbox.run(&["Huge.java"]).fails(125, &["Huge.java", "64 MiB"]);
    sandbox.run(&["Library"]).fails(125, &["main class Library", "Library.java"]);
    sandbox.run(&["notes.txt"]).fails(125, &["notes.txt", ".jar"]);
}
