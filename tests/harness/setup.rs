//! One machine on which a program runs.

use std::fmt;

/// The defaults come first.
pub const POLICIES: [&str; 3] = ["buffer", "through", "release"];
pub const PROTOCOLS: [&str; 2] = ["direct", "paper"];

#[derive(Clone, PartialEq)]
pub struct Setup {
    pub board: &'static str,
    /// Which MPI starts the ranks, as Debian names it.
    pub mpi: Option<&'static str>,
    pub cores: u32,
    pub seed: usize,
    pub stress: Option<&'static str>,
    pub policy: &'static str,
    pub protocol: &'static str,
    /// Whether a board that runs machine code is told not to.
    pub is_interpreted: bool,
    pub is_checked: bool,
}

impl Setup {
    /// The command and its options.
    pub fn words(&self) -> Vec<String> {
        let Setup { board, mpi, cores, seed, stress, policy, protocol, is_interpreted, is_checked } = self;
        let engine = if *is_interpreted { "--engine=interpreter" } else { "" };
        let command = if *is_checked { "check" } else { "run" };
        let stress = stress.map(|modes| format!("--stress={modes}")).unwrap_or_default();
        let launcher = mpi.map(|mpi| format!("--launcher=mpiexec.{mpi}")).unwrap_or_default();
        let line = format!(
            "{command} --board={board} --cores={cores} --seed={seed} --write-policy={policy} --protocol={protocol} {stress} {engine} {launcher}"
        );
        line.split_whitespace().map(Into::into).collect()
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}-{}-seed{}", self.board, self.cores, self.seed)?;
        let policy = Some(self.policy).filter(|&policy| policy != POLICIES[0]);
        let protocol = Some(self.protocol).filter(|&protocol| protocol != PROTOCOLS[0]);
        let mut unusual = [
            self.mpi,
            self.stress,
            policy,
            protocol,
            self.is_interpreted.then_some("interpreter"),
            self.is_checked.then_some("check"),
        ]
        .into_iter()
        .flatten();
        unusual.try_for_each(|word| write!(formatter, "-{}", word.replace(',', "+")))
    }
}
