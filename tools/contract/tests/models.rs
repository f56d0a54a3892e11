//! Judges the QEMU and host boards by the contract.

use rookery_boards::{Board, HostCore};
use rookery_contract::{Subject, firmware, trials};

fn native(core: HostCore) -> ! {
    rookery_kernel::by_role(core, firmware::worker, firmware::manager)
}

fn main() {
    let qemu = Subject {
        name: "qemu",
        run: |run, streams| rookery_boards::run(Board::Qemu { gdb: None }, run, streams),
        runs_risc_v: true,
        is_model: true,
    };
    let host = Subject {
        name: "host",
        run: |run, streams| rookery_boards::run(Board::Host(native), run, streams),
        runs_risc_v: false,
        is_model: true,
    };
    let trials = [qemu, host].into_iter().flat_map(trials).collect();
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit();
}
