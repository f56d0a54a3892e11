//! Links the installed JDK. What linked programs do is tested by running those in `tests/programs`.

use crate::{ClassPath, Files, Linked, Options, Request, Result, link};
use std::path::{Path, PathBuf};

pub fn jdk() -> PathBuf {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let home = std::env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin"));
    let mut folders = home.into_iter().chain(std::env::split_paths(&path));
    let javac = folders.find_map(|folder| folder.join("javac").canonicalize().ok());
    javac.expect("a JDK is installed").ancestors().nth(2).expect("javac lies in bin").into()
}

/// A class file with a `main` that does nothing.
fn class(name: &str, superclass: &str) -> (String, Vec<u8>) {
    let words = |words: &[u16]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    let text = |text: &str| [&[1][..], &words(&[text.len() as u16]), text.as_bytes()].concat();
    let pool = [name, superclass, "main", "([Ljava/lang/String;)V", "Code"].map(text).concat();
    let parts = [
        words(&[0xCAFE, 0xBABE, 0, 61, 8]),
        [pool, vec![7, 0, 1, 7, 0, 2]].concat(),
        // Public, this, super, no interfaces or fields, and one public static method with one attribute.
        words(&[1, 6, 7, 0, 0, 1, 9, 3, 4, 1]),
        [words(&[5, 0, 13, 0, 1, 0, 1]), vec![0xB1], words(&[0, 0, 0])].concat(),
    ];
    (format!("{name}.class"), parts.concat())
}

/// `C0` extends `C1`, and so on up to `top`.
fn link_chain(length: usize, top: &str) -> Result<Linked> {
    let name = |index| if index == length { top.into() } else { format!("C{index}") };
    let mut class_path = ClassPath::default();
    class_path.add_files((0..length).map(|index| class(&name(index), &name(index + 1))).collect::<Files>());
    link(&Request {
        jdk: &jdk(),
        overlays: rookery_classlib::OVERLAYS,
        class_path: &class_path,
        main_class: "C0",
        keep_inputs: true,
        options: Options { optimize: true },
    })
}

#[test]
fn an_empty_program_is_small_complete_and_the_same_every_time() {
    let [first, second] = [(); 2].map(|()| link_chain(2, "java/lang/Object").unwrap());
    assert!(first.program == second.program);
    assert!(first.methods.len() < 800, "{} methods", first.methods.len());
    assert_eq!(first.unsupported.iter().map(|it| &it.message).collect::<Vec<_>>(), [] as [&String; 0]);
    assert_eq!(first.inputs.keys().collect::<Vec<_>>(), ["C0.class", "C1.class"]);
}

#[test]
fn a_class_may_have_a_thousand_supertypes_and_no_more() {
    assert!(link_chain(1000, "java/lang/Object").is_ok());
    for length in [1001, 100_000] {
        let error = link_chain(length, "java/lang/Object").err().unwrap().to_string();
        assert!(error.contains("more than 1000 supertypes"), "{error}");
    }
}

#[test]
fn a_main_class_that_cannot_be_loaded_is_explained() {
    for (top, cause) in
        [("C0", "ClassCircularityError"), ("Gone", "missing class Gone"), ("java/lang/String", "final")]
    {
        let error = link_chain(3, top).err().unwrap().to_string();
        assert!(error.contains("C0") && error.contains(cause), "{error}");
    }
}
