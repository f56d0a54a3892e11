//! Judges the QEMU, sim and host boards by the contract, and holds sim to QEMU.

use rookery_contract::{Subject, trials, trials_of_equality};

fn main() {
    let subjects = [Subject::QEMU, Subject::SIM, Subject::SIM_INTERPRETED, Subject::HOST];
    let trials = subjects.into_iter().flat_map(trials).chain(trials_of_equality()).collect();
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit();
}
