//! `--board rtl` and `flash`. No test looks for a real board: each names a port of its own.

#[path = "../../../../fpga/board/tests/rtl/cable.rs"]
mod cable;

use crate::sandbox::{Ran, Sandbox};
use cable::Cable;
use rookery::Image;
use rookery_contract::FIRMWARE;
use rookery_contract::firmware::Program;
use rookery_fpga::Workshop;
use serde_json::Value;
use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

const RTL: [&str; 5] = ["run", "--board", "rtl", "--cores", "4"];

fn statistics(sandbox: &Sandbox) -> Value {
    serde_json::from_slice(&sandbox.read("stats.json")).unwrap()
}

fn total(statistics: &Value, key: &str) -> u64 {
    statistics["cores"].as_array().unwrap().iter().map(|core| core[key].as_u64().unwrap()).sum()
}

#[test]
fn one_image_gives_the_same_output_in_qemu_and_on_the_rtl() {
    let sandbox = Sandbox::new();
    sandbox.write("Relay.java", include_str!("../../../../tests/programs/threads/Relay.java"));
    sandbox.rookery(&["build", "Relay.java", "-o", "app.img"]).prints("");
    for board in ["qemu", "rtl"] {
        let ran =
            sandbox.rookery(&["run", "--board", board, "--cores", "4", "--stats", "stats.json", "app.img"]);
        ran.prints(include_str!("../../../../tests/programs/threads/Relay.out"));
        let statistics = statistics(&sandbox);
        assert_eq!(statistics["board"], board);
        for key in ["instructions", "messages_sent", "dma_gets", "dma_puts", "global_collections"] {
            assert!(total(&statistics, key) > 0, "{key} on {board}");
        }
        assert!(statistics["cores"].as_array().unwrap()[..3].iter().all(|core| core["threads_run"] != 0));
    }
}

/// Cycle by cycle, the sleep alone would take far longer than the timeout.
#[test]
fn the_rtl_reads_input_copies_a_file_sleeps_and_exits_with_the_programs_status() {
    let sandbox = Sandbox::with_image(
        "long start = System.nanoTime(); Thread.sleep(3000); long slept = System.nanoTime() - start;
         System.out.write(System.in.readAllBytes()); System.out.flush();
         new java.io.FileInputStream(\"file\").transferTo(new java.io.FileOutputStream(\"copy\"));
         System.err.println(slept / 100_000_000); System.exit(42);",
    );
    sandbox.write("input", "typed\n");
    sandbox.write("file", (0..9001u32).map(|number| (number % 251) as u8).collect::<Vec<_>>());
    let mut command = sandbox.command(&RTL);
    command.args(["--timeout", "500", "app.img"]).stdin(File::open(sandbox.path("input")).unwrap());
    let ran = Ran::of(&mut command).exits(42);
    assert_eq!((&*ran.output, &*ran.error), ("typed\n", "30\n"));
    assert_eq!(sandbox.read("copy"), sandbox.read("file"));
}

#[test]
fn what_the_design_cannot_do_is_refused() {
    let sandbox = Sandbox::with_image("");
    let refused =
        |words: &[&str], parts: &[&str]| sandbox.rookery(&[words, &["app.img"]].concat()).fails(2, parts);
    refused(&["run", "--board", "rtl", "--cores", "9"], &["at most 8 cores"]);
    refused(&["run", "--board", "rtl", "--memory", "4M"], &["at most --memory 3M"]);
    refused(&["flash", "--port", "none", "--cores", "9"], &["--cores 8 or fewer"]);
    refused(&["flash", "--port", "none", "--board", "rtl"], &["use run"]);
    sandbox.rookery(&["bitstream", "--tiles", "9"]).fails(2, &["--tiles"]);

    let mut without_tools = sandbox.command(&RTL);
    without_tools.arg("app.img").env("PATH", "").env("ROOKERY_CACHE", sandbox.path("cache"));
    Ran::of(&mut without_tools)
        .fails(125, &["verilator is not installed", rookery_boards::remedy("verilator")]);
}

#[test]
fn a_run_interprets_if_only_its_machine_code_does_not_fit() {
    let sandbox = Sandbox::with_image("System.out.println(42);");
    let mut image = Image::read(&sandbox.path("app.img")).unwrap();
    image.program.code.resize(9 << 20, 0);
    image.write(&sandbox.path("app.img")).unwrap();
    let ran = sandbox.rookery(&[&RTL[..], &["--stats=stats.json", "app.img"]].concat()).exits(0);
    assert!(ran.output == "42\n" && ran.error.contains("this run interprets"), "{}", ran.error);
    assert_eq!(statistics(&sandbox)["engine"], "interpreter");
}

/// Holds a small image, a bitstream, and a stand-in for the loader that notes its arguments and then does `then`.
fn workbench(then: &str) -> Sandbox {
    let sandbox = Sandbox::with_image("");
    // The contract's firmware is a tenth the size of a Java image, and each byte takes 44 cycles to arrive.
    let mut image = Image::read(&sandbox.path("app.img")).unwrap();
    image.firmware =
        vec![("worker".into(), FIRMWARE.worker.into()), ("manager".into(), FIRMWARE.manager.into())];
    image.program.code = (Program::RollCall as u64).to_le_bytes().into();
    image.write(&sandbox.path("small.img")).unwrap();
    image.program.code.resize(9 << 20, 0);
    image.write(&sandbox.path("large.img")).unwrap();

    sandbox.write("my design.bit", "bits");
    sandbox.write("bin/openFPGALoader", format!("#!/bin/sh\nprintf '%s\\n' \"$@\" >arguments\n{then}\n"));
    fs::set_permissions(sandbox.path("bin/openFPGALoader"), Permissions::from_mode(0o755)).unwrap();
    sandbox
}

fn flash(sandbox: &Sandbox, port: &Path, words: &[&str]) -> Ran {
    let mut command = sandbox.command(&["flash", "--bitstream", "my design.bit", "--port"]);
    Ran::of(command.arg(port).args(words).env("PATH", sandbox.path("bin")))
}

fn simulated_board() -> Cable {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache/fpga");
    let simulator = Workshop::new(&folder, &|_| ()).and_then(|workshop| workshop.simulator(4)).unwrap();
    Cable::to(simulator.start(None).unwrap(), |_, _| true)
}

#[test]
fn flash_loads_the_board_and_becomes_its_console() {
    let (sandbox, board) = (workbench(""), simulated_board());
    let ran = flash(&sandbox, &board.port, &["--stats", "stats.json", "small.img"]).exits(7);
    assert_eq!((&*ran.output, &*ran.error), ("000\n001\n002\n", "done\n"));
    let statistics = statistics(&sandbox);
    assert_eq!((&statistics["board"], &statistics["clock_mhz"]), (&"fpga".into(), &40.into()));

    let arguments = String::from_utf8(sandbox.read("arguments")).unwrap();
    assert!(arguments.contains("--board\nulx3s\n") && arguments.contains("/my design.bit\n"), "{arguments}");
    let manual = |option| Ran::of(Command::new("openFPGALoader").arg(option)).output;
    assert!(manual("--list-boards").lines().any(|line| line.starts_with("ulx3s ")));
    let help = manual("--help");
    for option in arguments.lines().filter(|word| word.starts_with('-')) {
        assert!(help.contains(&format!(" {option} ")), "the real loader has no {option}");
    }
}

/// A pseudo-terminal has no such settings, so a library stands in for the driver, with the kernel's own header.
#[cfg(target_os = "linux")]
#[test]
fn flash_asks_the_driver_for_low_latency_after_the_loader_has_run() {
    let (sandbox, board) = (workbench(": >settings"), simulated_board());
    sandbox.write("driver.cpp", include_str!("fpga_driver.cpp"));
    let mut compile = Command::new("c++");
    Ran::of(compile.current_dir(sandbox.path("")).args(["-shared", "-fPIC", "-odriver.so", "driver.cpp"]))
        .exits(0);
    let mut command = sandbox.command(&["flash", "--bitstream", "my design.bit", "--cores", "8"]);
    command.arg("--port").arg(&board.port).arg("small.img").env("PATH", sandbox.path("bin"));
    Ran::of(command.env("LD_PRELOAD", sandbox.path("driver.so"))).fails(2, &["has 4 tiles"]);
    assert_eq!(sandbox.read("settings"), b"low latency, and nothing else changed\n");
}

#[test]
fn flash_says_what_to_do_about_each_failure() {
    let (sandbox, board) =
        (workbench("[ $1 = --Version ] || { echo 'no cable' >&2; exit 1; }"), simulated_board());
    let fails = |port: &Path, image, parts: &[&str]| flash(&sandbox, port, &[image]).fails(125, parts);
    fails(&sandbox.path("gone"), "small.img", &["there is no port", "Connect the board"]);
    fails(&sandbox.path("app.img"), "small.img", &["as a serial port", "Check --port"]);
    fails(&board.port, "large.img", &["the image is too large", "Use --memory 2752K"]);
    fails(&board.port, "small.img", &["could not load the bitstream", "udev rules", "no cable"]);
    fs::remove_file(sandbox.path("bin/openFPGALoader")).unwrap();
    fails(&board.port, "small.img", &[rookery_boards::remedy("loader")]);
    fs::remove_file(sandbox.path("my design.bit")).unwrap();
    fails(&board.port, "small.img", &["no file my design.bit", "rookery bitstream"]);
}
