//! Judges the MPI board by the contract, over Open MPI and over MPICH. This program is also its own ranks.

use rookery_boards::{Board, Report, Run, Streams};
use rookery_contract::{Subject, trials};
use rookery_mpi::{Mpi, RANK_COMMAND};

const BUILD: &str = "contract";

fn run_with(launcher: &str, run: &Run, streams: Streams) -> anyhow::Result<Report> {
    Mpi { launcher: launcher.parse().map_err(anyhow::Error::msg)?, build: BUILD.into() }.run(run, streams)
}

const OPEN_MPI: Subject = Subject {
    name: "open_mpi",
    run: |run, streams| run_with("mpiexec.openmpi", run, streams),
    runs_risc_v: false,
    is_model: false,
    has_real_time: true,
};
const MPICH: Subject =
    Subject { name: "mpich", run: |run, streams| run_with("mpiexec.mpich", run, streams), ..OPEN_MPI };

fn main() {
    let arguments: Vec<_> = std::env::args_os().collect();
    if arguments.get(1).is_some_and(|first| first == RANK_COMMAND) {
        rookery_mpi::serve(rookery_contract::NATIVE.0, BUILD, &arguments[2..]);
    }
    // Starting ranks is slow, so in the quick matrix the two take turns at the trials.
    let step = if std::env::var("ROOKERY_MATRIX").is_ok_and(|value| value == "full") { 1 } else { 2 };
    let share = |(turn, subject)| trials(subject).into_iter().skip(turn % step).step_by(step);
    let trials = [OPEN_MPI, MPICH].into_iter().enumerate().flat_map(share).collect();
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit();
}
