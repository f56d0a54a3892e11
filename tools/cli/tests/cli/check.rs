use crate::sandbox::{Ran, Sandbox};
use rookery::options::MachineOptions;
use rookery::{Audit, Image, Launch};
use rookery_jdmm::symbols::Linked;
use std::fs;

/// Holds a copy of one of the project's programs, with `old` replaced.
fn altered(path: &str, old: &str, new: &str) -> (Sandbox, String) {
    let text = fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    assert!(text.contains(old), "{path} lacks {old:?}");
    let (sandbox, text) = (Sandbox::new(), text.replace(old, new));
    sandbox.write(path.rsplit('/').next().unwrap(), &text);
    (sandbox, text)
}

/// How a report names the first line of `text` that holds `code`.
fn position(file: &str, text: &str, code: &str) -> String {
    format!("({file}:{})", 1 + text.lines().position(|line| line.contains(code)).unwrap())
}

fn races(ran: &Ran) -> Vec<&str> {
    let mut variables: Vec<_> =
        ran.error.lines().filter_map(|line| line.strip_prefix("rookery: data race on ")).collect();
    variables.dedup();
    variables
}

#[test]
fn a_race_is_reported_once_and_its_cure_is_not() {
    let (sandbox, text) = altered("examples/Bank.java", "250", "20");
    let line = position("Bank.java", &text, "balance++");
    for board in ["qemu", "sim", "host"] {
        sandbox.rookery(&["check", "--board", board, "Bank.java"]).prints("balance 80 of 80\n");
        let racy = sandbox.rookery(&["check", "--board", board, "Bank.java", "racy"]);
        assert_eq!(racy.error.matches(&line).count(), 2, "{racy:?}");
        racy.fails(121, &["data race on Bank.balance", "write by thread \"teller-"]);
    }
}

#[test]
fn a_removed_lock_is_reported_at_its_line() {
    let (sandbox, text) =
        altered("tests/programs/threads/MonitorCounters.java", "static synchronized void", "static void");
    let ran = sandbox.rookery(&["check", "--board=host", "MonitorCounters.java"]);
    assert_eq!(races(&ran), ["MonitorCounters.staticCount"]);
    ran.fails(121, &[&position("MonitorCounters.java", &text, "staticCount += amount")]);
}

#[test]
fn a_removed_volatile_is_reported_at_both_lines() {
    let file = "VolatilePublication.java";
    let (sandbox, text) =
        altered(&format!("tests/programs/threads/{file}"), "volatile boolean filled", "boolean filled");
    let lines = ["filled = true", "while (!filled)"].map(|code| position(file, &text, code));
    sandbox
        .rookery(&["check", "--board=host", file])
        .fails(121, &["data race on VolatilePublication.filled", &lines[0], &lines[1]]);
}

#[test]
fn a_race_on_an_element_or_in_a_collection_names_the_users_line() {
    let sandbox = Sandbox::with_image(
        "int[] cells = new int[9]; var list = new java.util.ArrayList<Integer>(9);
        Thread other = new Thread(() -> { cells[4] = 1; cells[5] = 1;
            list.add(1); });
        other.start(); cells[4] = 2; cells[6] = 2;
        list.add(2); other.join();",
    );
    let ran = sandbox.rookery(&["check", "--board=host", "app.img"]);
    assert_eq!(races(&ran).iter().filter(|variable| variable.contains("int[")).count(), 1, "{ran:?}");
    ran.fails(
        121,
        &["4", "Main.java:2", "Main.java:4", "java.util.ArrayList.", "Main.java:3", "Main.java:5"],
    );
}

#[test]
fn a_correct_program_keeps_its_streams_and_status_over_many_seeds() {
    let sandbox = Sandbox::with_image(
        r#"System.out.println(System.in.read()); System.err.println("own"); System.exit(7);"#,
    );
    sandbox.write("input", "A");
    let mut command = sandbox.command(&["check", "--board=host", "--seeds=3", "--trace=actions", "app.img"]);
    let ran = Ran::of(command.stdin(fs::File::open(sandbox.path("input")).unwrap())).exits(7);
    assert_eq!(
        (&*ran.output, &*ran.error),
        ("65\n", "own\nrookery: tried 3 seeds from 0 on: no race, deadlock or broken rule was found\n")
    );
    assert!(String::from_utf8(sandbox.read("actions")).unwrap().contains("start"));
}

#[test]
fn more_seeds_find_a_rare_race_and_print_the_command_that_repeats_it() {
    // Nothing races unless the second thread is the first to take the lock.
    let sandbox = Sandbox::with_image(
        "int[] data = new int[1]; Object lock = new Object();
        Thread first = new Thread(() -> { data[0] = 1; synchronized (lock) {} });
        Thread second = new Thread(() -> { synchronized (lock) {} data[0] = 2; });
        first.start(); second.start(); first.join(); second.join();",
    );
    sandbox.rookery(&["check", "--board=host", "app.img"]).prints("");
    let found = sandbox.rookery(&["check", "--board=host", "--seeds=300", "app.img"]).exits(121);
    let (report, command) = found.error.split_once("rookery: tried ").unwrap();
    let again = Ran::of(sandbox.program("sh").args(["-c", command.lines().last().unwrap()])).exits(121);
    assert_eq!(again.error, report);
}

#[test]
fn a_spin_on_a_plain_flag_ends_the_check() {
    let sandbox = Sandbox::with_program("Hangs");
    for board in ["qemu", "sim", "host"] {
        sandbox
            .rookery(&["check", "--board", board, "--timeout=600", "app.img", "stale"])
            .fails(121, &["data race on Hangs$Flag.raised", "may never see the write"]);
    }
}

#[test]
fn the_checker_lets_go_of_finished_tasks_and_threads() {
    let (sandbox, _) = altered("bench/machine/CheckGrowth.java", "", "");
    sandbox.rookery(&["build", "CheckGrowth.java", "-o", "app.img"]).prints("");
    let image = Image::read(&sandbox.path("app.img")).unwrap();
    let mut machine = MachineOptions::parse(&["--board=host"]).unwrap().machine().unwrap();
    machine.config.trace = true;
    for (way, printed) in [("pool", "49995000\n"), ("threads", "10000\n")] {
        let symbols = Linked(&image.program.code);
        let (mut audit, mut most) = (Audit::new(&symbols), 0);
        let launch = Launch { arguments: vec![way.into(), "10000".into()], ..Launch::default() };
        let ran = machine.capture(&image, &launch, &[], &mut |_, record| {
            most = audit.checker.objects().max(most);
            audit.take(record)
        });
        assert_eq!((&*ran.unwrap().output, audit.status()), (printed.as_bytes(), None));
        assert!(most < 15_000, "{way}: {most} objects at once");
    }
}
