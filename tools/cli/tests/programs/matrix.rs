//! The machines on which each kind of program runs.

use crate::program::Program;
use std::fmt;

const STRESS_MODES: [&str; 4] = ["evict", "gc", "migrate", "migrate,gc,evict"];

/// What the full matrix holds for one folder of programs.
struct Plan {
    qemu_cores: &'static [u32],
    /// The seeds take turns at these.
    host_cores: &'static [u32],
    host_seeds: usize,
}

fn plan(kind: &str) -> Plan {
    match kind {
        "lang" | "threads" => {
            Plan { qemu_cores: &[3, 16, 512], host_cores: &[8, 3, 16, 2, 130], host_seeds: 50 }
        }
        "gc" => Plan { qemu_cores: &[8], host_cores: &[32], host_seeds: 5 },
        _ => Plan { qemu_cores: &[8], host_cores: &[64], host_seeds: 20 },
    }
}

#[derive(Clone, PartialEq)]
pub struct Setup {
    board: &'static str,
    cores: u32,
    seed: usize,
    stress: Option<&'static str>,
}

impl Setup {
    pub fn options(&self) -> Vec<String> {
        let Setup { board, cores, seed, stress } = self;
        let plain = [format!("--board={board}"), format!("--cores={cores}"), format!("--seed={seed}")];
        plain.into_iter().chain(stress.map(|modes| format!("--stress={modes}"))).collect()
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}-{}-seed{}", self.board, self.cores, self.seed)?;
        self.stress.iter().try_for_each(|modes| write!(formatter, "-{}", modes.replace(',', "+")))
    }
}

/// The quick matrix is a sample of the full one, which differs from program to program.
pub fn setups(program: &Program, is_full: bool) -> Vec<Setup> {
    let plan = plan(program.kind());
    let qemu = |cores| Setup { board: "qemu", cores, seed: 0, stress: None };
    let host = |seed| Setup {
        board: "host",
        cores: plan.host_cores[seed % plan.host_cores.len()],
        seed,
        stress: None,
    };
    let stressed = |setup, modes| Setup { stress: Some(modes), seed: 1, ..setup };
    let [.., all_modes] = STRESS_MODES;
    let turn = program.name.bytes().map(usize::from).sum::<usize>();

    let mut setups = Vec::new();
    if is_full {
        setups.extend(plan.qemu_cores.iter().copied().map(qemu));
        setups.extend((0..plan.host_seeds).map(host));
        setups.extend(STRESS_MODES.map(|modes| stressed(host(0), modes)));
        setups.push(stressed(qemu(plan.qemu_cores[0]), all_modes));
    } else {
        setups.push(qemu(plan.qemu_cores[turn % plan.qemu_cores.len()]));
        setups.extend([0, 1 + turn % (plan.host_seeds - 1)].map(host));
        setups.push(stressed(host(0), all_modes));
    }

    let (cores, boards) = (program.directive("cores"), program.directive("board"));
    let is_stressable = program.directive("stress") != ["no"];
    let mut fitting = Vec::new();
    for mut setup in setups {
        setup.cores = cores.first().map_or(setup.cores, |cores| cores.parse().expect("a number of cores"));
        let is_allowed =
            (boards.is_empty() || boards == [setup.board]) && (is_stressable || setup.stress.is_none());
        if is_allowed && !fitting.contains(&setup) {
            fitting.push(setup);
        }
    }
    fitting
}
