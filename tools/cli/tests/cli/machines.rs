//! The sim board, and machines that users describe.

use crate::sandbox::Sandbox;
use serde_json::Value;

/// Threads on every worker that read an array of main's, and count under a lock.
const SHARING: &str = "
    int[] cells = new int[2048], count = {0};
    Thread[] threads = new Thread[Runtime.getRuntime().availableProcessors()];
    for (int t = 0; t < threads.length; t++) {
        (threads[t] = new Thread(() -> {
            int sum = 1;
            for (int i = 0; i < cells.length; i += 16) sum += cells[i] / sum;
            synchronized (count) { count[0] += sum; }
        })).start();
    }
    for (Thread thread : threads) thread.join();
    System.out.print(count[0] == threads.length);";

/// The statistics of a run that succeeds. `line` is separated by spaces.
fn statistics(sandbox: &Sandbox, line: &str) -> Value {
    let words: Vec<_> = line.split(' ').chain(["--stats=stats.json", "app.img"]).collect();
    sandbox.rookery(&words).prints("true");
    serde_json::from_slice(&sandbox.read("stats.json")).unwrap()
}

#[test]
fn sim_has_the_statistics_of_qemu() {
    let sandbox = Sandbox::with_image(SHARING);
    let links = "[mesh]\ncores_per_board = 1\nboards = [8, 8, 8]\nlink_bytes_per_cycle = 0.5\nbus_bytes_per_cycle = 2";
    sandbox.write("links.toml", format!("format = 1\n{links}\n[transfers]\nin_flight = 64"));
    for line in [
        "run --cores=512",
        "run --cores=20 --seed=7 --stress=migrate,gc,evict",
        "check --cores=5 --seed=1",
        "run --cores=130 --machine=links.toml",
    ] {
        let [qemu, mut sim] =
            ["qemu", "sim"].map(|board| statistics(&sandbox, &format!("{line} --board={board}")));
        assert_eq!(std::mem::replace(&mut sim["board"], "qemu".into()), "sim");
        assert!(sim == qemu, "{line}: {} cycles, not {}", sim["cycles"], qemu["cycles"]);
    }
}

#[test]
fn sim_has_room_for_the_largest_scratchpads() {
    let found = statistics(&Sandbox::with_image(SHARING), "run --board=sim --cores=512 --memory=16M");
    assert_eq!(found["scratchpad_bytes"], 16 << 20);
}

#[test]
fn a_printed_machine_runs_as_its_name_does() {
    let sandbox = Sandbox::with_image(SHARING);
    for name in ["ideal", "ulx3s", "formic"] {
        // As PowerShell would save it.
        let text =
            format!("\u{feff}{}", sandbox.rookery(&["machine", name]).exits(0).output.replace('\n', "\r\n"));
        sandbox.write("my.toml", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        let [named, saved] =
            [name, "my.toml"].map(|machine| statistics(&sandbox, &format!("run --machine={machine}")));
        assert!(
            named["machine"] == name && saved["machine"] == "my.toml" && named["cores"] == saved["cores"]
        );
        assert_eq!(named["board"], if name == "ideal" { "qemu" } else { "sim" });
    }
    statistics(&sandbox, "check --machine=formic --cores=20 --seed=3");
}

#[test]
fn each_setting_costs_cycles() {
    let sandbox = Sandbox::with_image(SHARING);
    let cycles = |settings: &str| {
        sandbox.write("my.toml", format!("format = 1\n{settings}"));
        statistics(&sandbox, "run --board=sim --engine=interpreter --cores=20 --machine=my.toml")["cycles"]
            .as_u64()
            .unwrap()
    };
    let ideal = cycles("");
    let mut settings: Vec<_> = [
        "mesh.message_cycles = 2000",
        "mesh.hop_cycles = 2000",
        "mesh.link_bytes_per_cycle = 0.05",
        "mesh.bus_bytes_per_cycle = 0.05",
        "transfers.memory_cycles = 5000",
        "transfers.port_bytes_per_cycle = 0.05",
        "memory.latency_cycles = 1",
        "memory.bytes_per_cycle = 4",
        "cache = [{ holds = ['image'], bytes = 64, load_cycles = 5 }]",
    ]
    .map(String::from)
    .into();
    let printed = sandbox.rookery(&["machine"]).output;
    let instructions = printed.lines().skip_while(|line| !line.starts_with("[instructions]")).skip(1);
    let keys =
        instructions.map_while(|line| Some(line.split_once(" = ")?.0)).filter(|&key| key != "fetch_ahead");
    settings.extend(keys.map(|key| format!("instructions.{key} = 1000")));
    assert_eq!(settings.len(), 27);
    for setting in settings {
        assert!(cycles(&setting) > ideal + ideal / 10, "{setting}");
    }
}

#[test]
fn what_cannot_be_modelled_is_named_by_its_key() {
    let sandbox = Sandbox::with_image("");
    sandbox.write("typo.toml", "format = 1\n[mesh]\nhop_cycle = 1");
    for (line, parts) in [
        ("--machine=typo.toml", &["typo.toml", "mesh.hop_cycle ", "hop_cycles"][..]),
        ("--machine=fromic", &["fromic", "formic"]),
        ("--machine=formic --board=qemu", &["instructions.shift", "--board sim"]),
        ("--machine=formic --board=host", &["instructions.shift", "--board sim"]),
        ("--machine=ideal --board=rtl", &["mesh.boards"]),
        ("--machine=ulx3s --cores=9", &["mesh.boards", "--cores 8"]),
        ("--machine=ulx3s --memory=4M", &["run.board_mib", "3M"]),
    ] {
        let words: Vec<_> = ["run"].into_iter().chain(line.split(' ')).chain(["app.img"]).collect();
        sandbox.rookery(&words).fails(2, parts);
    }
    sandbox.rookery(&["machine", "fromic"]).fails(2, &["ideal, ulx3s, formic"]);
}
