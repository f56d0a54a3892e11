//! `rookery hunt`, on the programs of `tests/hunt`. Each bug's file says what a hunt finds, and has its mended twin.

use crate::sandbox::{Ran, Sandbox};
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

struct Bug {
    name: String,
    status: i32,
    words: String,
    options: Vec<String>,
}

/// One image of all the programs, whose first argument picks one.
static CASES: LazyLock<(Vec<u8>, Vec<Bug>)> = LazyLock::new(|| {
    let (sandbox, mut bugs) = (Sandbox::new(), Vec::new());
    for path in fs::read_dir(format!("{ROOT}/tests/hunt")).unwrap().map(|entry| entry.unwrap().path()) {
        let (name, text) = (path.file_stem().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        sandbox.write(&format!("{name}.java"), &text);
        let directive = |name| text.lines().find_map(|line| line.strip_prefix(name));
        if let Some((status, words)) = directive("// finds: ").and_then(|line| line.split_once(' ')) {
            let options = directive("// options: ").into_iter().map(String::from).collect();
            bugs.push(Bug {
                name: name.into(),
                status: status.parse().unwrap(),
                words: words.into(),
                options,
            });
        }
    }
    bugs.sort_by(|one, other| one.name.cmp(&other.name));
    let cases: String =
        bugs.iter().map(|bug| format!("case \"{0}\" -> {0}.run(args.length > 1);", bug.name)).collect();
    let others =
        r#"case "Outcomes" -> Outcomes.run(Integer.parseInt(args[1])); default -> Sound.run(args[0]);"#;
    sandbox.write(
        "Cases.java",
        crate::sandbox::main_class("Cases", &format!("switch (args[0]) {{ {cases} {others} }}")),
    );
    sandbox.rookery(&["build", "Cases.java", "-o", "app.img"]).prints("");
    (sandbox.read("app.img"), bugs)
});

fn with_cases() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("app.img", &CASES.0);
    sandbox
}

fn hunt(sandbox: &Sandbox, words: &str) -> Ran {
    Ran::of(sandbox.command(&["hunt"]).args(words.split_whitespace()))
}

/// Runs the command that a hunt has printed, with more options.
fn repeat(sandbox: &Sandbox, found: &Ran, options: &str) -> Ran {
    let command = found.error.lines().find(|line| line.contains(" --replay=")).unwrap();
    Ran::of(sandbox.program("sh").args(["-c", &command.replace(" hunt ", &format!(" hunt {options} "))]))
}

#[test]
fn each_bug_is_found_and_repeats() {
    let sandbox = with_cases();
    assert!(CASES.1.len() >= 20);
    for Bug { name, status, words, options } in &CASES.1 {
        let found =
            hunt(&sandbox, &format!("--runs=20000 {} app.img {name}", options.join(" "))).exits(*status);
        let again = repeat(&sandbox, &found, "").exits(*status);
        assert!(found.error.contains(&again.error["rookery: ".len()..]), "{found:?} {again:?}");
        again.fails(*status, &[words]);
    }
}

#[test]
fn no_mended_twin_fails() {
    let sandbox = with_cases();
    for Bug { name, options, .. } in &CASES.1 {
        let runs = if name == "Crowd" { 100 } else { 1000 };
        hunt(&sandbox, &format!("--runs={runs} {} app.img {name} mended", options.join(" ")))
            .fails(0, &["no failure in"]);
    }
}

#[test]
fn correct_uses_of_the_library_pass() {
    let sandbox = with_cases();
    for way in
        "pool cached stealing scheduled futures stream queues locks barriers map spins clocks busy garbage"
            .split(' ')
    {
        let ran = hunt(&sandbox, &format!("--runs=250 app.img {way}"));
        assert!(!ran.error.contains("cut short"), "{way}: {ran:?}");
        ran.fails(0, &["no failure in"]);
    }
}

#[test]
fn the_exhaustive_search_misses_no_outcome_and_ends() {
    let sandbox = with_cases();
    for seed in 0..18 {
        hunt(&sandbox, &format!("--only=exhaustive --runs=90000 app.img Outcomes {seed}"))
            .fails(120, &["the rare one"]);
    }
    hunt(&sandbox, "app.img LockOrder mended").fails(0, &["that is all of them"]);
    hunt(&sandbox, "--runs=5 app.img LockOrder mended").fails(0, &["in 5 schedules; there may be others"]);
    hunt(&sandbox, "--timeout=0.3 app.img Crowd mended").fails(0, &["there may be others"]);
}

#[test]
fn the_answer_depends_on_the_seed_and_not_on_the_processors() {
    let sandbox = with_cases();
    for case in ["app.img ThreeSwitches", "--ignore-race=* app.img DoubleChecked"] {
        let answer = |options| {
            hunt(&sandbox, &format!("--only=random --runs=50000 {options} {case}")).exits(120).error
        };
        assert_eq!(answer("--jobs=1 --seed=5"), answer("--jobs=7 --seed=5"));
    }
    let first_line =
        |seed| hunt(&sandbox, &format!("--seed={seed} app.img Crowd")).error.lines().next().map(String::from);
    assert!((1..4).any(|seed| first_line(seed) != first_line(0)));
}

#[test]
fn the_story_is_short_and_names_threads_lines_and_values() {
    let found = hunt(&with_cases(), "app.img Crowd");
    assert!(found.error.lines().count() < 50, "{found:?}");
    found.fails(
        120,
        &[
            "starts 101 threads",
            "\"Thread-100\"  Crowd.java:",
            "writes element 0 of a boolean[] = true",
            "\tat Crowd.",
        ],
    );
    let example = format!("{ROOT}/examples/Seats.java");
    let sandbox = Sandbox::new();
    sandbox
        .rookery(&["hunt", &example])
        .fails(120, &["sold twice", "2 switches", "calls ConcurrentHashMap.containsKey"]);
    sandbox.rookery(&["hunt", &example, "mended"]).fails(0, &["that is all of them"]);
}

#[test]
fn a_schedule_gives_views_and_belongs_to_one_program() {
    let sandbox = with_cases();
    let found = hunt(&sandbox, "--save=schedule app.img LockOrder").exits(123);
    repeat(&sandbox, &found, "--timeline=timeline.json --report=report.html").exits(123);
    let timeline: serde_json::Value = serde_json::from_slice(&sandbox.read("timeline.json")).unwrap();
    let names: Vec<_> =
        timeline["traceEvents"].as_array().unwrap().iter().map(|event| &event["name"]).collect();
    assert!(
        ["main", "Thread-0", "Thread-1", "waiting for a lock"]
            .iter()
            .all(|name| names.contains(&&(*name).into()))
    );
    assert!(String::from_utf8(sandbox.read("report.html")).unwrap().contains("(a java.lang.Object)"));

    hunt(&sandbox, "--replay=schedule app.img LockOrder").fails(123, &["in a cycle"]);
    hunt(&sandbox, "--replay=schedule app.img Crowd").fails(2, &["other arguments"]);
    sandbox
        .rookery(&["hunt", "--replay=schedule", &format!("{ROOT}/examples/Seats.java")])
        .fails(2, &["another program"]);
    hunt(&sandbox, "--replay=hunt9-AAAA app.img").fails(2, &["version 9"]);
    hunt(&sandbox, "--replay=hunt1-AAAA app.img").fails(2, &["damaged"]);
    hunt(&sandbox, "--replay=app.img app.img").fails(2, &["not a schedule"]);
}

#[test]
fn options_bound_slowness_and_name_known_races() {
    let sandbox = with_cases();
    hunt(&sandbox, "--slowness=0.4 app.img SleepAsJoin").fails(0, &["that is all of them"]);
    hunt(&sandbox, "--slowness=40 app.img ShortTimeout mended").fails(120, &["TimeoutException"]);
    hunt(&sandbox, "--ignore-race=StaleRead.left app.img StaleRead")
        .fails(121, &["data race on StaleRead.right"]);
    hunt(&sandbox, "--ignore-race=RareRace.java app.img RareRace").fails(0, &["that is all of them"]);
    hunt(&sandbox, "-da app.img LostUpdate").exits(0);
    hunt(&sandbox, "--memory=512K app.img garbage").fails(125, &["needs more than the one heap"]);
}

#[test]
fn every_run_finds_the_same_files_and_input_and_changes_none() {
    let sandbox = with_cases();
    sandbox.write("kept.txt", "kept");
    sandbox.write("input", "A");
    std::os::unix::fs::symlink(sandbox.path("kept.txt"), sandbox.path("link")).unwrap();
    let (before, input) = (sandbox.list(""), fs::File::open(sandbox.path("input")).unwrap());
    Ran::of(sandbox.command(&["hunt", "--runs=20", "app.img", "files"]).stdin(input))
        .fails(0, &["no failure in 20"]);
    assert_eq!((sandbox.list(""), sandbox.read("kept.txt")), (before, b"kept".into()));
    hunt(&sandbox, "--no-files app.img files").fails(120, &["no file system"]);
}

#[test]
fn check_sees_races_behind_opaque_accesses_and_handles() {
    let sandbox = with_cases();
    let check =
        |words: &str| Ran::of(sandbox.command(&["check", "--board=host", "-ea"]).args(words.split(' ')));
    for protocol in ["direct", "paper"] {
        for (name, variable) in
            [("OpaqueFlag", "OpaqueFlag.payload"), ("PlainReadOfHandle", "PlainReadOfHandle.state")]
        {
            check(&format!("--protocol={protocol} app.img {name}")).fails(121, &[variable]);
            check(&format!("--protocol={protocol} app.img {name} mended")).prints("");
        }
    }
    check("--ignore-race=payload app.img OpaqueFlag").prints("");
    check("--ignore-race=other app.img OpaqueFlag").exits(121);
}

#[test]
fn check_tells_of_what_later_seeds_print() {
    let sandbox = Sandbox::with_image(
        r#"var order = new java.util.concurrent.atomic.AtomicInteger();
        Thread first = new Thread(() -> { assert order.getAndIncrement() == 0 : "overtaken"; });
        Thread second = new Thread(order::getAndIncrement);
        first.setUncaughtExceptionHandler(args.length == 0 ? null : (thread, thrown) -> {
            System.err.println("handled"); System.exit(9); });
        first.start(); second.start(); first.join(); second.join();"#,
    );
    let check = |more: &[&str]| {
        sandbox.rookery(&[&["check", "--board=host", "-ea", "--seeds=100", "app.img"], more].concat())
    };
    check(&[]).fails(
        0,
        &["uncaught java.lang.AssertionError: overtaken", "tried 100 seeds", "had an uncaught exception"],
    );
    check(&["exit"]).fails(9, &["its standard error was:\nhandled\n", "the last failed"]);
}

#[test]
fn virtual_threads_are_steered_too() {
    let jdk = crate::jdks::all_jdks().into_iter().rfind(|jdk| jdk.release() >= 21);
    let (jdk, sandbox) = (jdk.expect("ROOKERY_TEST_JDKS names a JDK 21 or later"), Sandbox::new());
    let statements = r#"var count = new java.util.concurrent.atomic.AtomicInteger();
        var lock = new java.util.concurrent.locks.ReentrantLock();
        try (var pool = java.util.concurrent.Executors.newVirtualThreadPerTaskExecutor()) {
            for (int i = 0; i < 2; i++) pool.submit(() -> {
                lock.lock(); int seen = count.get();
                if (args.length > 0) { lock.unlock(); lock.lock(); }
                Thread.sleep(5); count.set(seen + 1); lock.unlock(); return null; });
        }
        Thread last = Thread.startVirtualThread(() -> { assert count.get() == 2 : "lost one"; });
        last.join();"#;
    sandbox.write("Main.java", crate::sandbox::main_class("Main", statements));
    let hunt = |more: &[&str]| {
        Ran::of(sandbox.command(&["hunt", "--runs=2000", "Main.java"]).args(more).env("JAVA_HOME", &jdk.home))
    };
    hunt(&[]).fails(0, &["no failure"]);
    hunt(&["careless"]).fails(120, &["lost one"]);
}

fn jars(names: &str) -> String {
    let folder = std::env::var("ROOKERY_TEST_JARS").unwrap_or("/usr/share/java".into());
    let jars = names.split(' ').map(|name| Path::new(&folder).join(format!("{name}.jar")));
    std::env::join_paths(jars).unwrap().into_string().unwrap()
}

fn test_class(imports: &str, before: &str) -> String {
    format!(
        "package shop; {imports}
        public class TillTest {{
            volatile int sum;
            @{before} public void fill() {{ sum = 1; }}
            void twice(Runnable add) throws Exception {{ Thread other = new Thread(add); other.start(); add.run(); other.join(); }}
            @Test public void careless() throws Exception {{ twice(() -> sum++); assertEquals(3, sum); }}
            @Test public void careful() throws Exception {{ twice(() -> {{ synchronized (this) {{ sum++; }} }}); assertEquals(3, sum); }}
        }}"
    )
}

#[test]
fn junit_4_from_a_class() {
    let (sandbox, jars) = (Sandbox::new(), jars("junit4 hamcrest"));
    sandbox.write(
        "TillTest.java",
        test_class("import org.junit.*; import static org.junit.Assert.*;", "Before"),
    );
    sandbox.jdk("javac", &["-cp", &jars, "-d", "classes", "TillTest.java"]);
    let found = hunt(&sandbox, &format!("--junit shop.TillTest -cp classes:{jars}"));
    repeat(&sandbox, &found, "")
        .fails(120, &["shop.TillTest#careless: the test fails", "expected:<3> but was:<2>"]);
    found.fails(120, &["#careful: no failure", "1 of 2 test methods failed"]);
    hunt(&sandbox, &format!("--junit shop.TillTest#absent -cp classes:{jars}")).fails(2, &["careless"]);
    hunt(&sandbox, &format!("--junit shop.Absent -cp classes:{jars}")).fails(2, &["shop.Absent", "-cp"]);
    hunt(&sandbox, "--junit shop.TillTest -cp classes").fails(2, &["needs JUnit"]);
}

#[test]
fn junit_5_from_a_source() {
    let sandbox = Sandbox::new();
    let jars = jars(
        "junit-jupiter-api junit-jupiter-engine junit-platform-commons junit-platform-engine junit-platform-launcher opentest4j apiguardian-api",
    );
    let imports = "import org.junit.jupiter.api.*; import static org.junit.jupiter.api.Assertions.*;";
    sandbox.write("TillTest.java", test_class(imports, "BeforeEach").replace("shop; ", "shop;\n"));
    hunt(&sandbox, &format!("--junit TillTest.java -cp {jars}"))
        .fails(120, &["#careless: a failure", "writes shop.TillTest.sum = 2", "#careful: no failure"]);
}
