//! The command that starts the ranks.

use anyhow::{Result, anyhow};
use rookery_boards::remedy;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;
use std::{env, fmt};

/// Settings for Open MPI, which hold unless the user's environment or command has others.
const OPEN_MPI_DEFAULTS: [(&str, &str); 6] = [
    // There may be more ranks than processors, and other jobs beside this one.
    ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
    ("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"),
    ("OMPI_MCA_hwloc_base_binding_policy", "none"),
    // A rank sleeps when it has nothing to do. This would make it give way in the middle of its work too.
    ("OMPI_MCA_mpi_yield_when_idle", "0"),
    // Debian also leaves out `pt2pt`, which windows need over TCP. `ucx` spins until each operation is complete.
    ("OMPI_MCA_osc", "^ucx"),
    ("OMPI_MCA_odls_base_sigkill_timeout", "0"),
];

/// A program and its first arguments. `-n RANKS` and a rank's own command follow them.
#[derive(Clone, Debug, PartialEq)]
pub struct Launcher(Vec<String>);

impl Default for Launcher {
    fn default() -> Self {
        Launcher(vec!["mpiexec".into()])
    }
}

/// Quotes and backslashes group words as in a shell, and nothing is expanded.
impl FromStr for Launcher {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match shlex::split(text) {
            None => Err("a quote is not closed, or a backslash ends it"),
            Some(words) if words.first().is_none_or(String::is_empty) => {
                Err("it names no command, such as srun")
            }
            Some(words) => Ok(Launcher(words)),
        }
    }
}

impl fmt::Display for Launcher {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0[0])
    }
}

impl Launcher {
    /// Where its program is.
    pub fn locate(&self) -> Result<PathBuf> {
        let (name, path) = (&self.0[0], env::var_os("PATH").unwrap_or_default());
        let folders =
            if name.contains('/') { vec![".".into()] } else { Vec::from_iter(env::split_paths(&path)) };
        let is_program = |path: &PathBuf| {
            path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
        };
        let found = folders.iter().map(|folder| folder.join(name)).find(is_program);
        found.and_then(|path| std::path::absolute(path).ok()).ok_or_else(|| match *self == Self::default() {
            true => anyhow!("--board mpi needs MPI, and {name} is not on PATH. Run: {}", remedy("mpi")),
            false => anyhow!("--launcher: found no program {name}"),
        })
    }

    /// Whether it is Open MPI's own, with no options, so that the ranks stay on this host.
    pub(super) fn is_plain_open_mpi(&self) -> bool {
        let real = self.locate().ok().and_then(|path| path.canonicalize().ok()).unwrap_or_default();
        self.0.len() == 1
            && ["orterun", "prterun", "mpirun"].iter().any(|name| real.ends_with(name))
            && real.with_file_name("ompi_info").exists()
    }

    /// `rank` is the program to start on each.
    pub(super) fn command(&self, ranks: u32, rank: &Path, build: &str) -> Result<Command> {
        let program = self.locate()?;
        let mut command = Command::new(&program);
        command
            .args(&self.0[1..])
            .args(["-n", &ranks.to_string()])
            .arg(rank)
            .args([crate::RANK_COMMAND, build]);
        // An MPI that is not the system's keeps its library beside its programs.
        command.args(program.canonicalize()?.ancestors().nth(2).map(|prefix| prefix.join("lib")));
        command.envs(OPEN_MPI_DEFAULTS.into_iter().filter(|(name, _)| env::var_os(name).is_none()));
        Ok(command)
    }
}

#[test]
fn a_command_is_split_without_a_shell() {
    let words = |text: &str| text.parse().map(|Launcher(words)| words);
    assert_eq!(
        words(" mpiexec  -f 'my hosts' $HOME *;ls").unwrap(),
        ["mpiexec", "-f", "my hosts", "$HOME", "*;ls"]
    );
    assert!(["", "  ", "''", "srun 'open"].into_iter().all(|text| words(text).is_err()));
}
