//! The JDK of each release: the one under test, and those in `ROOKERY_TEST_JDKS`.

use crate::sandbox::{Ran, Sandbox, printing};
use rookery::Image;
use rookery::jdk::Jdk;
use std::env;
use std::os::unix::fs::symlink;

pub fn all_jdks() -> Vec<Jdk> {
    let others = env::var_os("ROOKERY_TEST_JDKS").unwrap_or_default();
    let others = env::split_paths(&others).filter(|home| !home.as_os_str().is_empty());
    [Jdk::find()].into_iter().chain(others.map(|home| Jdk::at(&home))).map(Result::unwrap).collect()
}

fn run_with(jdk: &Jdk, sandbox: &Sandbox, program: &str) -> Ran {
    Ran::of(sandbox.command(&["run", "--board=host", program]).env("JAVA_HOME", &jdk.home))
}

/// A run-time image in which each of these modules has the one file `java/lang/Object.class`.
pub fn small_image(modules: &[(&str, &[u8])]) -> Vec<u8> {
    let mut strings = b"\0java/lang\0Object\0class\0".to_vec();
    let (mut offsets, mut locations, mut data) = (Vec::new(), Vec::new(), Vec::new());
    for (module, bytes) in modules {
        offsets.extend((locations.len() as u32).to_ne_bytes());
        let attributes = [(1, strings.len()), (2, 1), (3, 11), (4, 18), (5, data.len()), (7, bytes.len())];
        locations
            .extend(attributes.into_iter().flat_map(|(kind, value)| [kind << 3, value as u8]).chain([0]));
        strings.extend(module.bytes().chain([0]));
        data.extend_from_slice(bytes);
    }
    let header = [0xCAFE_DADA, 1 << 16, 0, modules.len(), modules.len(), locations.len(), strings.len()];
    let header = header.into_iter().flat_map(|word| (word as u32).to_ne_bytes()).collect();
    [header, vec![0; offsets.len()], offsets, locations, strings, data].concat()
}

#[test]
fn every_overlay_fits_every_jdk() {
    for jdk in all_jdks() {
        let misfits = rookery_builder::misfits(&jdk.home, rookery_classlib::OVERLAYS).unwrap();
        assert_eq!(misfits.iter().map(ToString::to_string).collect::<Vec<_>>(), [] as [String; 0]);
    }
}

#[test]
fn an_overlay_that_does_not_fit_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("Main.java", printing("Main", "1"));
    sandbox.jdk("javac", &["Main.java"]);
    let mut class_path = rookery_builder::ClassPath::default();
    class_path.add(&sandbox.path("")).unwrap();
    // A member that a patch replaces, a field that it stands in for, and a method that an overlay calls.
    for (overlay, old, new) in [
        ("java/lang/SystemPatch", "lineSeparator", "lineDelimiter"),
        ("java/lang/ThrowablePatch", "UNASSIGNED_STACK", "UNEXPECTED_STACK"),
        ("rookery/vm/ConsoleStream", "isLowSurrogate", "isOddSurrogate"),
    ] {
        let mut overlays = rookery_classlib::OVERLAYS.to_vec();
        let (_, bytes) = overlays.iter_mut().find(|(name, _)| *name == overlay).unwrap();
        let mut changed = bytes.to_vec();
        let at = changed.windows(old.len()).position(|it| it == old.as_bytes()).unwrap();
        changed[at..at + old.len()].copy_from_slice(new.as_bytes());
        *bytes = changed.leak();
        let request = rookery_builder::Request {
            jdk: &Jdk::find().unwrap().home,
            overlays: &overlays,
            class_path: &class_path,
            main_class: "Main",
            keep_inputs: false,
            options: rookery_builder::Options { optimize: true },
        };
        let error = rookery_builder::link(&request).err().expect(overlay).to_string();
        assert!(error.contains(overlay.rsplit('/').next().unwrap()) && error.contains(new), "{error}");
    }
}

#[test]
fn a_jdk_without_jmods_gives_the_same_program() {
    let (sandbox, real) = (Sandbox::new(), Jdk::find().unwrap());
    sandbox.write(
        "Main.java",
        printing("Main", r#"java.time.ZoneId.of("Asia/Tokyo").getRules().isFixedOffset()"#),
    );
    sandbox.write("jdk/release", format!("JAVA_VERSION={}", real.version));
    for part in ["bin", "conf", "lib"] {
        symlink(real.home.join(part), sandbox.path("jdk").join(part)).unwrap();
    }
    run_with(&Jdk::at(&sandbox.path("jdk")).unwrap(), &sandbox, "Main.java").prints("false\n");
}

#[test]
fn an_image_from_an_earlier_release_runs_with_any_jdk() {
    let (sandbox, stored) = (Sandbox::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/format-1.img"));
    assert!(Image::read(stored.as_ref()).unwrap().program.jdk.starts_with("17"));
    let expected = sandbox.run(&[stored]).exits(0).output;
    all_jdks().iter().for_each(|jdk| run_with(jdk, &sandbox, stored).prints(&expected));
}

#[test]
fn a_dump_counts_a_crowd_of_virtual_threads() {
    let sandbox = Sandbox::new();
    let source = "public class Main { public static void main(String[] words) throws Exception {
        var never = new java.util.concurrent.Semaphore(0);
        for (int i = 0; i < 1200; i++) Thread.startVirtualThread(never::acquireUninterruptibly);
        Thread.ofVirtual().name(\"last\").start(() -> { never.acquireUninterruptibly(); }).join();
    } }";
    sandbox.write("Main.java", source);
    for jdk in all_jdks() {
        let ran = run_with(&jdk, &sandbox, "Main.java");
        match jdk.release() {
            17 => assert!(ran.error.contains("cannot find symbol"), "{ran:?}"),
            _ => ran.fails(123, &["deadlock", "\"last\" daemon", "... and 1190 more threads", "Semaphore"]),
        }
    }
}

#[test]
fn each_release_launches_what_its_own_launcher_does() {
    let sandbox = Sandbox::new();
    sandbox.write("Version.java", printing("Version", "Runtime.version().feature()"));
    sandbox.write("Bare.java", "class Bare { static void main() { System.out.println(1); } }");
    sandbox.write("Made.java", "class Made { private Made() {} void main(String[] words) {} }");
    for jdk in all_jdks() {
        run_with(&jdk, &sandbox, "Version.java").prints(&format!("{}\n", jdk.release()));
        if jdk.release() < 25 {
            run_with(&jdk, &sandbox, "Bare.java").fails(125, &["Bare", "public static void main"]);
        } else {
            run_with(&jdk, &sandbox, "Bare.java").prints("1\n");
            run_with(&jdk, &sandbox, "Made.java").fails(125, &["Made", "private"]);
        }
    }
}
