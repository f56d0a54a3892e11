use crate::sandbox::{Ran, Sandbox};
use rookery::Image;
use serde_json::Value;
use std::collections::BTreeMap;

const TOTAL: &str = "742500\n";

fn json(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_slice(&sandbox.read(name)).unwrap()
}

#[test]
fn the_profile_splits_cycles_by_method_and_cause() {
    let sandbox = Sandbox::with_program("Busy");
    for board in ["qemu", "sim"] {
        for engine in ["native", "interpreter"] {
            let options = ["--board", board, "--engine", engine, "--profile=p.txt", "--stats=s.json"];
            sandbox.rookery(&[&["run"], &options[..], &["app.img"]].concat()).prints(TOTAL);
            check_profile(&sandbox);
        }
    }
}

fn check_profile(sandbox: &Sandbox) {
    let profile = String::from_utf8(sandbox.read("p.txt")).unwrap();
    let cycles = |end: &str| -> f64 {
        let rows = profile.lines().map(|line| line.rsplit_once(' ').unwrap());
        rows.filter(|(stack, _)| stack.ends_with(end)).map(|(_, cycles)| cycles.parse::<f64>().unwrap()).sum()
    };
    let ratio = cycles("Busy.compute;[executing]") / cycles("Busy.idle;[executing]");
    assert!((2.5..3.5).contains(&ratio), "{profile}");
    // Three threads fetch 2,000 objects each, and the model's shortest transfer takes 90 cycles.
    assert!(cycles("Busy.scan;[waiting for data]") > 3.0 * 2000.0 * 90.0, "{profile}");
    assert_eq!(cycles("Busy.compute;[waiting for data]"), 0.0, "{profile}");
    assert!(cycles("Busy.queue;[waiting for a lock]") > cycles("Busy.queue;[executing]"), "{profile}");
    // A thread's end and `join` take its monitor too, and `main` briefly takes those of the classes that it initialises.
    assert!(
        cycles("Busy.main;[waiting for a lock]") < cycles("Busy.queue;[waiting for a lock]") / 50.0,
        "{profile}"
    );
    let mut lock_waits = profile.lines().filter(|line| line.contains("[waiting for a lock]"));
    let lockers = ["Busy.queue;[", "Thread.terminate;[", "Thread.join;[", "Busy.main;["];
    assert!(lock_waits.all(|line| lockers.iter().any(|locker| line.contains(locker))), "{profile}");

    let stats = json(sandbox, "s.json");
    let workers = stats["cores"].as_array().unwrap().iter().filter(|core| core["role"] == "worker");
    let executed: f64 = workers.map(|core| core["instructions"].as_f64().unwrap()).sum();
    // A wait for data includes the instructions of its fetch, which beside machine code are a large share.
    let fetching = if stats["engine"] == "native" { cycles("[waiting for data]") } else { 0.0 };
    let executing = cycles("[executing]");
    assert!(
        executing + fetching > 0.75 * executed && executing < 1.05 * executed,
        "of {executed}: {profile}"
    );
}

#[test]
fn on_sim_no_view_changes_the_run() {
    let sandbox = Sandbox::with_program("Busy");
    let views = ["--profile=p.txt", "--timeline=t.json", "--report=r.html"];
    for machine in ["--cores=130", "--seed=3 --stress=migrate,gc,evict", "--machine=formic"] {
        let statistics = |views: &[&str]| {
            let options = machine.split(' ').chain(views.iter().copied());
            let words: Vec<_> = ["run", "--board=sim", "--stats=s.json"]
                .into_iter()
                .chain(options)
                .chain(["app.img"])
                .collect();
            sandbox.rookery(&words).prints(TOTAL);
            json(&sandbox, "s.json")
        };
        let plain = statistics(&[]);
        for views in views.chunks(1).filter(|_| machine == "--cores=130").chain([&views[..]]) {
            let observed = statistics(views);
            assert!(
                observed == plain,
                "{machine} {views:?}: {} cycles, not {}",
                observed["cycles"],
                plain["cycles"]
            );
        }
    }
    assert!((70.0..95.0).contains(&hit_rate(&String::from_utf8(sandbox.read("r.html")).unwrap())));
}

/// Each thread makes 10,000 accesses in `queue` and 4,000 in `scan`, of which about 2,070 miss.
fn hit_rate(page: &str) -> f64 {
    page.split_once("Cache hit rate, sampled</dt><dd>").unwrap().1.split_once('%').unwrap().0.parse().unwrap()
}

#[test]
fn the_timeline_has_a_track_of_nested_spans_for_each_core() {
    let sandbox = Sandbox::with_program("Busy");
    for board in ["qemu", "sim", "host"] {
        sandbox
            .rookery(&["run", "--board", board, "--cores=5", "--clock-mhz=7", "--timeline=t.json", "app.img"])
            .prints(TOTAL);
        let timeline = json(&sandbox, "t.json");
        let events = timeline["traceEvents"].as_array().unwrap();
        let count = |key: &str, value: &str| events.iter().filter(|event| event[key] == value).count();
        assert_eq!(count("name", "global collection"), 4);
        assert_eq!(
            (count("name", "waiting for a lock") >= 2 * 150, count("ph", "b")),
            (true, count("ph", "e"))
        );
        assert!(count("name", "fetch") >= 3 * 2000 && count("name", "write-back") >= 150);
        assert!(count("name", "</script><b>\"&\\ 2") > 0 && count("name", "main") > 0);

        let mut tracks = BTreeMap::<_, Vec<_>>::new();
        for event in events.iter().filter(|event| event["ph"] == "X") {
            let nanos = |key: &str| (event[key].as_f64().unwrap() * 1000.0).round() as i64;
            tracks.entry(event["tid"].as_u64()).or_default().push((nanos("ts"), -nanos("dur")));
        }
        assert_eq!(tracks.len(), 5);
        for mut spans in tracks.into_values() {
            spans.sort();
            let mut open = Vec::new();
            for (start, end) in spans.into_iter().map(|(start, length)| (start, start - length)) {
                open.retain(|&outer| outer > start);
                assert!(open.iter().all(|&outer| outer >= end), "{start}..{end} crosses one of {open:?}");
                open.push(end);
            }
        }
    }
}

#[test]
fn the_report_opens_in_chromium_with_names_as_text() {
    let sandbox = Sandbox::with_program("Busy");
    // No compiler writes such names, but a class file may hold them.
    let mut image = Image::read(&sandbox.path("app.img")).unwrap();
    image.program.main_class = "</title><script>document.write('ran')</script>".into();
    let code = &mut image.program.code;
    for at in 0..code.len() - 8 {
        if &code[at..at + 8] == b"Busy$Hot" {
            code[at..at + 8].copy_from_slice(b"<img>&lt");
        }
    }
    image.write(&sandbox.path("app.img")).unwrap();
    sandbox.run(&["--cores=16", "--report=r.html", "app.img"]).prints(TOTAL);

    let mut chromium = sandbox.program(std::env::var("ROOKERY_TEST_BROWSER").unwrap_or("chromium".into()));
    chromium.args(["--headless", "--no-sandbox", "--disable-gpu", "--user-data-dir=browser", "--dump-dom"]);
    chromium.args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    let page = Ran::of(chromium.arg(sandbox.path("r.html")).env("HOME", sandbox.path(""))).exits(0).output;
    let count = |part| page.matches(part).count();
    assert_eq!(
        (count("<script"), count("<img"), count("://"), count("<h1>&lt;/title&gt;&lt;script")),
        (0, 0, 0, 1)
    );
    assert_eq!((count("class=\"core\""), count("class=\"absent\"")), (3 * 16, 3 * 496));

    let hottest_lock = page.split_once("Hottest locks").unwrap().1.split("<tr>").nth(2).unwrap();
    assert!(hottest_lock.contains("(a &lt;img&gt;&amp;lt)</td><td>0</td><td>150</td>"), "{hottest_lock}");
    assert!((70.0..95.0).contains(&hit_rate(&page)), "{}", hit_rate(&page));
}

#[test]
fn views_are_written_after_a_deadlock_and_refused_before_a_run() {
    let sandbox = Sandbox::with_program("Hangs");
    sandbox.run(&["--timeline=t.json", "--report=r.html", "--profile=p.txt", "app.img", "cycle"]).exits(123);
    let timeline = json(&sandbox, "t.json");
    let mut events = timeline["traceEvents"].as_array().unwrap().iter();
    assert!(events.any(|event| event["cat"] == "lock" && event["args"]["thread"] == "line\nbreak\u{1b}"));
    assert!(String::from_utf8(sandbox.read("r.html")).unwrap().contains("It deadlocked"));
    for option in ["--timeline", "--report", "--profile"] {
        sandbox.run(&[option, "absent/file", "app.img", "stale"]).fails(125, &["absent/file"]);
    }
}
