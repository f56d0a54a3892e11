//! Judges the simulated design by the board contract, and tries `flash`'s serial path against it.

mod cable;
mod serial;

use libtest_mimic::Trial;
use rookery_boards::Board;
use rookery_contract::firmware::Program;
use rookery_contract::{Subject, trials};
use rookery_fpga::{Simulator, Workshop};
use std::path::Path;

const RTL: Subject = Subject {
    name: "rtl",
    run: |run, streams| simulator().run(run, streams),
    runs_risc_v: true,
    is_model: false,
    has_real_time: false,
};

/// It is kept where the command line's tests look for it too.
fn simulator() -> Simulator {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache/fpga");
    Workshop::new(&folder, &|_| ()).and_then(|workshop| workshop.simulator(4)).unwrap()
}

fn a_run_repeats_to_the_cycle() {
    let report = || RTL.attempt(Program::MutualFlood).pass().report;
    assert_eq!(report(), report());
}

fn spare_tiles_stay_out_of_it() {
    let seen = RTL.attempt(Program::RollCall).with(|attempt| attempt.config.cores = 2).run();
    assert_eq!((&*seen.output, seen.report.cores.len()), ("000\n", 2));
    let crash = RTL.attempt(Program::SendToNobody).with(|attempt| attempt.config.cores = 3).crash();
    assert!(crash.message.starts_with("Send command"), "{crash}");
}

fn the_largest_scratchpads_are_private_to_their_last_word() {
    let largest = rookery_fpga::largest_scratchpad(4);
    RTL.attempt(Program::PrivateMemory).with(|attempt| attempt.config.scratchpad_bytes = largest).pass();
}

macro_rules! named {
    ($($test:path),* $(,)?) => {
        [$(Trial::test(concat!("rtl::", stringify!($test)), || Ok($test()))),*]
    };
}

fn main() {
    let ours = named![
        a_run_repeats_to_the_cycle,
        spare_tiles_stay_out_of_it,
        the_largest_scratchpads_are_private_to_their_last_word,
        serial::corrupted_and_dropped_bytes_are_sent_again,
        serial::requests_for_files_survive_a_lossy_cable,
        serial::a_flood_of_output_passes_through_the_fifo,
        serial::a_board_can_be_flashed_again_while_it_runs,
        serial::an_unplugged_cable_is_reported,
        serial::a_silent_port_is_reported,
        serial::a_forbidden_port_is_reported,
        serial::what_the_board_cannot_hold_is_refused,
    ];
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials(RTL).into_iter().chain(ours).collect())
        .exit();
}
