//! Judges the QEMU and host boards by the contract.

use rookery_contract::{Subject, trials};

fn main() {
    let trials = [Subject::QEMU, Subject::HOST].into_iter().flat_map(trials).collect();
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit();
}
