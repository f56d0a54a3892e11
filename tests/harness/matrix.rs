//! The machines on which each kind of program runs.

use crate::program::Program;
use crate::setup::{POLICIES, PROTOCOLS, Setup};

const STRESS_MODES: [&str; 4] = ["evict", "gc", "migrate", "migrate,gc,evict"];

/// Beyond this the quick matrix uses the sim board, which has the same results in far less time.
const MOST_QUICK_QEMU_CORES: u32 = 16;

const MPIS: [&str; 2] = ["openmpi", "mpich"];
/// The MPI board's cores are processes, so it heeds `// ranks:` and not `// cores:`.
const RANKS: u32 = 4;

/// What the full matrix holds for one folder of programs.
struct Plan {
    /// For the boards that run the RISC-V firmware.
    exact_cores: &'static [u32],
    /// The seeds take turns at these.
    host_cores: &'static [u32],
    host_seeds: usize,
    /// Such programs also run under `rookery check`, and under stress in QEMU.
    is_threaded: bool,
}

fn plan(kind: &str) -> Plan {
    let (exact_cores, host_cores, host_seeds): (&[u32], &[u32], _) = match kind {
        "lang" | "threads" => (&[3, 16, 512], &[8, 3, 16, 2, 130], 50),
        "gc" => (&[8], &[32], 5),
        _ => (&[8], &[64], 20),
    };
    Plan { exact_cores, host_cores, host_seeds, is_threaded: matches!(kind, "threads" | "concurrent") }
}

/// For a further JDK: one quick run of the programs that are made for later releases, and of a share of the rest.
pub fn sample(program: &Program, is_full: bool) -> Vec<Setup> {
    const SHARE: usize = 4;
    let turn = program.name.bytes().map(usize::from).sum::<usize>() + program.jdk.release() as usize / 4;
    let is_heavy = matches!(program.kind(), "gc" | "limits");
    let is_taken = is_full || program.depends_on_release() || !is_heavy && turn.is_multiple_of(SHARE);
    let mut setups = setups(program, false);
    setups.sort_by_key(|setup| (setup.stress.is_some() || setup.is_checked, setup.board == "qemu"));
    setups.truncate(is_taken.into());
    setups
}

/// The quick matrix is a sample of the full one, which differs from program to program.
pub fn setups(program: &Program, is_full: bool) -> Vec<Setup> {
    let plan = plan(program.kind());
    let qemu = |cores| Setup {
        board: "qemu",
        mpi: None,
        cores,
        seed: 0,
        stress: None,
        policy: POLICIES[0],
        protocol: PROTOCOLS[0],
        is_interpreted: false,
        is_checked: false,
    };
    let sim = |cores| Setup { board: "sim", ..qemu(cores) };
    let host = |seed| Setup { board: "host", seed, ..qemu(plan.host_cores[seed % plan.host_cores.len()]) };
    let stressed = |setup, modes| Setup { stress: Some(modes), seed: 1, ..setup };
    let checked = |policy| Setup { policy, is_checked: true, seed: 2, ..host(0) };
    let paper = |setup| Setup { protocol: PROTOCOLS[1], ..setup };
    let interpreted = |setup| Setup { is_interpreted: true, ..setup };
    let [.., all_modes] = STRESS_MODES;
    let turn = program.name.bytes().map(usize::from).sum::<usize>();

    let mut setups = Vec::new();
    if is_full {
        setups.extend(plan.exact_cores.iter().copied().flat_map(|cores| [qemu(cores), sim(cores)]));
        setups.extend(plan.exact_cores.iter().map(|&cores| interpreted(sim(cores))));
        setups.push(interpreted(stressed(sim(plan.host_cores[0]), all_modes)));
        setups.extend(STRESS_MODES.map(|modes| stressed(sim(plan.host_cores[0]), modes)));
        setups
            .extend(POLICIES.map(|policy| Setup { policy, ..stressed(sim(plan.host_cores[0]), all_modes) }));
        setups.extend((0..plan.host_seeds).map(host));
        setups.extend(STRESS_MODES.map(|modes| stressed(host(0), modes)));
        setups.extend(POLICIES.map(|policy| Setup { policy, ..stressed(host(0), all_modes) }));
        setups.extend(POLICIES.map(checked));
        setups.push(stressed(checked(POLICIES[0]), all_modes));
        setups.extend(
            [sim(plan.exact_cores[0]), stressed(host(0), all_modes), checked(POLICIES[0])].map(paper),
        );
    } else {
        let cores = plan.exact_cores[turn % plan.exact_cores.len()];
        if cores > MOST_QUICK_QEMU_CORES {
            setups.extend([sim(cores), qemu(plan.exact_cores[0])]);
        } else {
            setups.push(qemu(cores));
        }
        setups.push(if plan.is_threaded { sim(plan.host_cores[0]) } else { host(0) });
        setups.push(host(1 + turn % (plan.host_seeds - 1)));
        // The host board only interprets, so the sim board takes its turn at stress and at interpreting.
        let policy = POLICIES[turn % POLICIES.len()];
        setups.push(Setup { policy, ..stressed(host(0), all_modes) });
        setups.push(match turn % 4 {
            0 => interpreted(sim(plan.exact_cores[0])),
            _ => Setup { policy, ..stressed(sim(plan.exact_cores[0]), all_modes) },
        });
        setups.push(checked(POLICIES[(turn + 1) % POLICIES.len()]));
        if plan.is_threaded {
            setups.push(paper(if turn % 2 == 0 {
                checked(POLICIES[0])
            } else {
                stressed(host(0), all_modes)
            }));
        }
    }
    if plan.is_threaded && (is_full || turn.is_multiple_of(4)) {
        setups.push(stressed(qemu(plan.exact_cores[0]), all_modes));
    }
    if plan.is_threaded || program.kind() == "gc" {
        let ranks =
            |seed: usize| Setup { board: "mpi", mpi: Some(MPIS[(turn + seed) % 2]), seed, ..qemu(RANKS) };
        setups.push(ranks(0));
        if is_full {
            setups.extend([ranks(1), ranks(2), paper(ranks(3)), stressed(ranks(0), all_modes)]);
        }
    }

    let (cores, boards) = (program.directive("cores"), program.directive("board"));
    let ranks = program.directive("ranks");
    let is_stressable = program.directive("stress") != ["no"];
    let is_checkable = plan.is_threaded && program.directive("check") != ["no"];
    let mut fitting = Vec::new();
    for mut setup in setups {
        let wanted = if setup.mpi.is_some() { ranks.first() } else { cores.first() };
        setup.cores = wanted.map_or(setup.cores, |cores| cores.parse().expect("a number of cores"));
        let is_allowed = (boards.is_empty() || boards == [setup.board])
            && (is_stressable || setup.stress.is_none())
            && (is_checkable || !setup.is_checked);
        if is_allowed && !fitting.contains(&setup) {
            fitting.push(setup);
        }
    }
    fitting
}
