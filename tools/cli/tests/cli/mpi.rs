//! The MPI board, over Open MPI and over MPICH.

use crate::host_faults::signal;
use crate::sandbox::{Ran, Sandbox};
use rookery_boards::remedy;
use serde_json::Value;
use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, UNIX_EPOCH};

const LAUNCHERS: [&str; 2] = ["mpiexec.openmpi", "mpiexec.mpich"];
/// In the environment of every process of one run.
const MARK: &str = "ROOKERY_TEST_RUN";

fn on_ranks(sandbox: &Sandbox, launcher: &str, words: &str) -> Command {
    let mut command =
        sandbox.command(&["run", "--board=mpi", "--cores=4", "--timeout=120", "--launcher", launcher]);
    command.args(words.split(' ')).env(MARK, sandbox.path(""));
    command
}

/// What `Ranks turns count` prints.
fn turns_and_count() -> String {
    (0..60).map(|turn| format!("{turn}\n")).collect::<String>() + "3001 301 301\n"
}

/// Each live process that has the mark and the setting, with its name.
fn processes(sandbox: &Sandbox, setting: &str) -> Vec<(String, String)> {
    let mark = format!("{MARK}={}", sandbox.path("").display());
    let describe = |entry: fs::DirEntry| {
        let environment = String::from_utf8_lossy(&fs::read(entry.path().join("environ")).ok()?).into_owned();
        let has = |wanted: &str| environment.split('\0').any(|it| it.ends_with(wanted));
        let name =
            fs::read_to_string(entry.path().join("comm")).ok().filter(|_| has(&mark) && has(setting))?;
        Some((entry.file_name().into_string().ok()?, name.trim().into()))
    };
    fs::read_dir("/proc").unwrap().filter_map(|entry| describe(entry.ok()?)).collect()
}

fn once_up(mut command: Command) -> Child {
    let mut run = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(run.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    run
}

fn leaving_nothing(sandbox: &Sandbox, run: Child) -> Ran {
    let ran = run.wait_with_output().unwrap().into();
    let is_clear = |_| processes(sandbox, "").is_empty() || (sleep(Duration::from_millis(20)), false).1;
    assert!((0..1000).any(is_clear), "{:?} outlive {ran:?}", processes(sandbox, ""));
    ran
}

#[test]
fn order_time_input_files_statistics_and_the_status_arrive() {
    let (sandbox, input) = (Sandbox::with_program("Ranks"), "größer\r\n\0@rookery-1:\n".repeat(20_000));
    sandbox.write("input", &input);
    for launcher in LAUNCHERS {
        let mut command = on_ranks(&sandbox, launcher, "--stats=stats.json app.img turns count copy exit");
        let ran = Ran::of(command.stdin(File::open(sandbox.path("input")).unwrap()));
        assert_eq!((ran.status, &*ran.error), (Some(7), ""));
        assert!(ran.output == turns_and_count() + &input && sandbox.read("copy") == input.as_bytes());
        let stats: Value = serde_json::from_slice(&sandbox.read("stats.json")).unwrap();
        assert!(
            stats["board"] == "mpi" && stats["machine"] == "real" && stats["cores"][3]["role"] == "manager"
        );
        for key in ["threads_run", "messages_sent", "dma_gets", "global_collections"] {
            assert!(stats["cores"][1][key].as_u64() > Some(0), "{key} in {stats}");
        }
        fs::remove_file(sandbox.path("copy")).unwrap();
    }
}

#[test]
fn the_date_is_real_unless_it_is_given() {
    let sandbox = Sandbox::with_image("System.out.print(System.currentTimeMillis() / 1000);");
    let date =
        |words| Ran::of(&mut on_ranks(&sandbox, LAUNCHERS[1], words)).exits(0).output.parse::<u64>().unwrap();
    let now = || UNIX_EPOCH.elapsed().unwrap().as_secs();
    let (before, seen, after) = (now(), date("app.img"), now());
    assert!((before..=after).contains(&seen) && date("-Drookery.epoch=0 app.img") < 120, "{seen}");
}

#[test]
fn many_more_ranks_than_processors_make_progress() {
    let sandbox = Sandbox::with_program("Ranks");
    sandbox
        .rookery(&["run", "--board=mpi", "--cores=16", "--memory=2M", "app.img", "turns", "count"])
        .prints(&turns_and_count());
}

#[test]
fn a_deadlock_a_timeout_and_ctrl_c_dump_the_threads() {
    let [hangs, ranks, server] = ["Hangs", "Ranks", "Server"].map(Sandbox::with_program);
    for launcher in LAUNCHERS {
        Ran::of(&mut on_ranks(&hangs, launcher, "app.img cycle"))
            .fails(123, &["deadlock", "in a cycle", "at Hangs."]);
        let run = once_up(on_ranks(&server, launcher, "app.img plain"));
        signal("INT", &run.id().to_string());
        let ran = leaving_nothing(&server, run);
        assert_eq!(ran.output, "consistent: true\n", "{ran:?}");
        ran.fails(130, &["interrupted", "at Server.work(", "hook begins"]);
    }
    Ran::of(&mut on_ranks(&ranks, "mpiexec", "--timeout=2 app.img spin"))
        .fails(124, &["timed out", "\"main\" on core"]);
}

#[test]
fn a_rank_that_dies_is_named_and_nothing_is_left() {
    let sandbox = Sandbox::with_program("Ranks");
    for (launcher, rank, is_keeper) in
        [(LAUNCHERS[0], 2, false), (LAUNCHERS[0], 1, true), (LAUNCHERS[1], 0, false), (LAUNCHERS[1], 3, true)]
    {
        let run = once_up(on_ranks(&sandbox, launcher, "app.img spin"));
        let both = processes(&sandbox, &format!("_RANK={rank}"));
        signal("KILL", &both.iter().find(|(_, name)| (name == "rookery-keeper") == is_keeper).unwrap().0);
        leaving_nothing(&sandbox, run).fails(125, &[&format!("rookery: rank {rank} on "), " died"]);
    }
    for launcher in LAUNCHERS {
        let mut run = once_up(on_ranks(&sandbox, launcher, "app.img spin"));
        run.kill().unwrap();
        leaving_nothing(&sandbox, run);
    }
}

#[test]
fn ranks_run_on_two_hosts_over_tcp() {
    let sandbox = Sandbox::with_program("Ranks");
    // Under root, the hosts belong to a user who may not be able to reach the checkout.
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/two-hosts.sh");
    for (from, to) in [(script, "two-hosts.sh"), (env!("CARGO_BIN_EXE_rookery"), "rookery")] {
        Ran::of(sandbox.program("cp").args([from, to])).prints("");
    }
    for (name, mode) in [("", 0o755), ("app.img", 0o644)] {
        fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap();
    }
    let counting = r#"./rookery "$@" && cat /sys/class/net/cable/statistics/rx_packets >&2"#;
    for launcher in ["mpiexec.openmpi --host north:2,south:2", "mpiexec.mpich -hosts north,south"] {
        let mut command = sandbox.program(sandbox.path("two-hosts.sh"));
        command.args([
            "sh",
            "-c",
            counting,
            "sh",
            "run",
            "--cores=4",
            "--timeout=120",
            "--launcher",
            launcher,
        ]);
        let ran = Ran::of(command.args(["app.img", "turns", "count"]).env("ROOKERY_CACHE", "off")).exits(0);
        assert_eq!(ran.output, turns_and_count());
        assert!(ran.error.trim().parse::<u32>().is_ok_and(|packets| packets > 600), "{ran:?}");
    }
}

#[test]
fn litmus_tests_show_no_forbidden_outcome() {
    let sandbox = Sandbox::new();
    for (launcher, protocol) in LAUNCHERS.into_iter().zip(["direct", "paper"]) {
        let words = ["litmus", "--cores=4", "--seeds=2", "--launcher", launcher, "--protocol", protocol];
        sandbox.rookery(&words).shows(&["seeds: 2, failed: 0"]);
    }
}

#[test]
fn what_needs_a_model_is_refused_by_name() {
    let sandbox = Sandbox::new();
    for (words, name) in [
        ("check --board=mpi Absent.java", "check needs a model"),
        ("litmus --board=mpi --check", "--check needs a model"),
        ("run --board=mpi --machine=ideal Absent.java", "--machine needs a model"),
        ("run --board=mpi --engine=native Absent.java", "--engine native"),
        ("run --board=mpi --gdb=1234 Absent.java", "--gdb needs"),
        ("run --board=sim --launcher=srun Absent.java", "--launcher needs --board mpi"),
        ("run --launcher='srun Absent.java", "a quote is not closed"),
    ] {
        sandbox.rookery(&Vec::from_iter(words.split(' '))).fails(2, &[name]);
    }
}

#[test]
fn a_launcher_that_is_missing_or_wrong_is_explained() {
    let sandbox = Sandbox::with_image("");
    Ran::of(sandbox.command(&["run", "--board=mpi", "app.img"]).env("PATH", ""))
        .fails(125, &["mpiexec", remedy("mpi")]);
    let report = Ran::of(sandbox.command(&["doctor"]).env("PATH", "")).output;
    assert!(report.contains("optional mpiexec") && report.contains(remedy("mpi")), "{report}");

    let launch = |launcher| on_ranks(&sandbox, launcher, "app.img");
    Ran::of(&mut launch("absent -x")).fails(125, &["no program absent"]);
    Ran::of(&mut launch("echo 'a  b' $HOME; >made"))
        .fails(125, &["echo ended before", "a  b $HOME; >made -n 4 /"]);
    Ran::of(&mut launch(r#"sh -c 'exec mpiexec.mpich -n 1 "$2" "$3" other'"#)).fails(125, &["another build"]);
    Ran::of(&mut launch(r#"sh -c 'shift; exec mpiexec.mpich -n 2 "$@"'"#))
        .fails(125, &["2 instead of 4 ranks"]);
    Ran::of(launch("mpiexec.mpich").env("ROOKERY_MPI_LIBRARY", "libc.so.6"))
        .fails(125, &["names no MPI library"]);
}

#[test]
fn the_benchmarks_of_ranks_run() {
    let words = ["bench", "ranks", "cluster", "--size=tiny"];
    Sandbox::new().rookery(&words).shows(&[
        "speedup_over_one_rank",
        "a prediction, not a measurement",
        "| Series",
    ]);
}
