//! Seeded damage to each kind of input: the readers may refuse it, but never panic or misread it.

use crate::class_path::compiled;
use crate::sandbox::Sandbox;
use fastrand::Rng;
use rookery::cache::Cache;
use rookery::program::{Method, Program, Reasons};
use rookery::progress::Progress;
use rookery::{Audit, Image, Input, Machine, Toolchain};
use rookery_builder::ClassPath;
use rookery_compiler::Annotations;
use rookery_jdmm::symbols::Linked;
use std::panic::{AssertUnwindSafe, catch_unwind};

const HEADER_BYTES: usize = 48;

/// Checks `usual` damaged copies of `good`, or `ROOKERY_FUZZ` times as many.
fn for_each_damaged(good: &[u8], usual: u64, mut check: impl FnMut(Vec<u8>)) {
    let factor = std::env::var("ROOKERY_FUZZ").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..usual * factor {
        let (mut random, mut bytes) = (Rng::with_seed(seed), good.to_vec());
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..bytes.len());
            match random.u8(..10) {
                0 => bytes.truncate(at + 1),
                1 => bytes.insert(at, random.u8(..)),
                2 => bytes[at..].iter_mut().take(4).for_each(|byte| *byte = 0xFF),
                3 => bytes[at] = 0,
                4..=6 => bytes[at] ^= 1 << random.u8(..8),
                _ => bytes[at] = random.u8(..),
            }
        }
        assert!(catch_unwind(AssertUnwindSafe(|| check(bytes))).is_ok(), "seed {seed}");
    }
}

#[test]
fn argument_files() {
    let good = b"# note\r\n-cp \"a b\\\n  c\" -Dp='\\t\\'' \"open\nMain x#y";
    for_each_damaged(good, 20_000, |bytes| {
        // Quoting the words gives a file that holds them again.
        let words = rookery::options::argument_file::split(&bytes);
        let escaped = |byte: &u8| match byte {
            b'\n' => b"\\n".to_vec(),
            b'\r' => b"\\r".to_vec(),
            b'"' | b'\\' => vec![b'\\', *byte],
            _ => vec![*byte],
        };
        let quoted = |word: &std::ffi::OsString| {
            [&b"\""[..], &word.as_encoded_bytes().iter().flat_map(escaped).collect::<Vec<_>>(), b"\" "]
                .concat()
        };
        assert_eq!(
            rookery::options::argument_file::split(&words.iter().flat_map(quoted).collect::<Vec<_>>()),
            words
        );
    });
}

#[test]
fn machine_descriptions() {
    for (name, good) in rookery_machines::BUILT_IN {
        let lines: Vec<_> = good.lines().filter_map(|line| line.split('#').next()).map(str::trim).collect();
        for_each_damaged(lines.join("\n").as_bytes(), 3000, |bytes| {
            let Ok(machine) = rookery_machines::Description::parse(name, &String::from_utf8_lossy(&bytes))
            else {
                return;
            };
            let last = machine.network.position(machine.most_cores() - 1);
            assert!((0..3).all(|axis| last[axis] < machine.network.boards[axis]));
            assert!(machine.core.caches.iter().all(|cache| cache.sets.is_power_of_two()));
        });
    }
}

#[test]
fn images() {
    let methods = vec![Method { name: "Main.main()".into(), caller: Some(0), code: Some(8) }];
    let program = Program {
        main_class: "Main".into(),
        code: vec![7; 16],
        reasons: Reasons { methods, unsupported: vec![("no".into(), 0)] },
        inputs: [("Main.class".into(), vec![1, 2, 3])].into(),
        ..Program::default()
    };
    let image = Image { firmware: vec![("worker".into(), vec![9; 4].into())], ..Image::new(program) };
    let good = image.encode().unwrap();
    assert_eq!(Image::decode(&good).unwrap(), image);
    for_each_damaged(&good, 20_000, |mut bytes| {
        assert_eq!(Image::decode(&bytes).is_ok(), bytes == good);
        // With the header put right, the damage reaches the readers behind it.
        let length = bytes.len() as u32;
        if let Some((header, body)) = bytes.split_at_mut_checked(HEADER_BYTES) {
            header.copy_from_slice(
                &[&good[..12], &length.to_le_bytes(), blake3::hash(body).as_bytes()].concat(),
            );
            if let Ok(image) = Image::decode(&bytes) {
                image.program.reasons.list_unsupported();
            }
        }
    });
}

#[test]
fn jars() {
    let sandbox = compiled();
    sandbox.write("manifest", "Main-Class: app.Main\nMulti-Release: true\nClass-Path: app.jar other.jar\n");
    sandbox.jdk("jar", &["cfm", "app.jar", "manifest", "-C", "classes", "."]);
    let (jar, class) = (sandbox.path("app.jar"), sandbox.read("classes/app/Main.class"));
    for_each_damaged(&sandbox.read("app.jar"), 3000, |bytes| {
        sandbox.write("app.jar", bytes);
        let mut path = ClassPath::default();
        match path.add(&jar).and_then(|()| path.find("app/Main.class")) {
            Ok(found) => assert!(found.is_none_or(|found| found.bytes == class)),
            Err(error) => assert!(error.to_string().contains("app.jar"), "{error}"),
        }
    });
}

#[test]
fn run_time_images() {
    let sandbox = Sandbox::new();
    let class = b"\xCA\xFE\xBA\xBE\0\0\0\x3D";
    let good =
        crate::jdks::small_image(&[("java.base", class), ("java.logging", b""), ("jdk.unsupported", b"")]);
    let open = |bytes| {
        sandbox.write("jdk/lib/modules", bytes);
        rookery_builder::misfits(&sandbox.path("jdk"), &[]).expect_err("no class is whole").to_string()
    };
    assert!(
        open(good.clone()).contains("lib/modules!/java.base/java/lang/Object.class: not a valid class file")
    );
    for_each_damaged(&good, 2000, |bytes| drop(open(bytes)));
}

/// A class with most kinds of constant, instruction and attribute.
fn varied_class() -> Sandbox {
    let sandbox = Sandbox::new();
    let source = r#"public class Main implements Runnable {
        static final long BIG = 1L << 40; volatile double half = 0.5; int[][] grid = new int[2][3];
        public synchronized void run() { for (int i = 0; i < 2; i++) grid[i][i] += half * BIG; }
        public static void main(String[] args) {
            Main main = new Main();
            Runnable task = main::run;
            try { task.run(); } catch (RuntimeException e) { throw new Error(e); } finally { main.half = 1; }
            switch (args.length) { case 0: case 1: case 2: System.out.println("n" + main.grid[1][1]); default: }
        }
    }"#;
    sandbox.write("Main.java", source);
    sandbox.jdk("javac", &["-d", "classes", "Main.java"]);
    sandbox
}

#[test]
fn class_files_are_read_or_refused() {
    let good = varied_class().read("classes/Main.class");
    assert!(rookery_compiler::read_class(&good, Annotations::Skip).is_ok());
    for_each_damaged(&good, 20_000, |bytes| _ = rookery_compiler::read_class(&bytes, Annotations::Skip));
}

#[test]
fn class_files_that_link_never_crash_the_firmware() {
    let sandbox = varied_class();
    let options = rookery::options::MachineOptions::parse(&["--board=host", "--cores=2", "--timeout=1"]);
    let machine: Machine = options.unwrap().machine().unwrap();
    let mut toolchain = Toolchain::new(Cache::none(), Progress::default());
    let input = Input { class_path: Some(sandbox.path("classes").into()), ..Input::new("Main") };
    for_each_damaged(&sandbox.read("classes/Main.class"), 40, |bytes| {
        sandbox.write("classes/Main.class", bytes);
        match toolchain.build(&input) {
            Ok(image) => {
                let outcome = machine
                    .capture(&image, &Default::default(), b"", &mut |_, _| Ok(()))
                    .unwrap()
                    .report
                    .outcome;
                assert!(!matches!(outcome, rookery_boards::Outcome::Crash(_)), "{outcome:?}");
            }
            Err(error) => assert!(format!("{error:#}").contains("Main"), "{error:#}"),
        }
    });
}

#[test]
fn traces() {
    let sandbox = Sandbox::with_image(
        "int[] cell = {1}; Thread other = new Thread(() -> { synchronized (cell) { cell[0]++; } });
        other.start(); other.join(); cell[0]++; System.gc();",
    );
    let image = Image::read(&sandbox.path("app.img")).unwrap();
    let options = rookery::options::MachineOptions::parse(&["--board=host", "--cores=3"]);
    let mut machine: Machine = options.unwrap().machine().unwrap();
    machine.config.trace = true;
    let mut records = Vec::new();
    let mut keep = |_, record: &[u8]| {
        records.push(record.to_vec());
        Ok(())
    };
    machine.capture(&image, &Default::default(), b"", &mut keep).unwrap();

    let symbols = Linked(&image.program.code);
    let is_accepted = |mut bytes: &[u8]| {
        let mut audit = Audit::new(&symbols);
        records.iter().all(|original| {
            let record = bytes.split_off(..original.len().min(bytes.len())).unwrap();
            audit.describe(record);
            audit.take(record).is_ok()
        })
    };
    let (good, mut refusals) = (records.concat(), 0);
    assert!(is_accepted(&good));
    for_each_damaged(&good, 3000, |bytes| refusals += u32::from(!is_accepted(&bytes)));
    assert!(refusals > 0);
}
