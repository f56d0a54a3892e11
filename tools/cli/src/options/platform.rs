//! The options that say which machine is modelled, on which board, and with which engine.

use super::machine::choices;
use crate::boards::{BoardKind, Models};
use crate::files;
use crate::status::Usage;
use anyhow::{Result, bail};
use clap::ValueEnum;
use rookery_abi::config::Engine;
use rookery_machines::{BUILT_IN, Description};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MOST_FILE_BYTES: u64 = 1 << 20;

choices!(EngineChoice for Engine {
    /// RV32 machine code, with the interpreter for what is cold
    Native => Native,
    /// DiSquawk's design: all code is interpreted
    Interpreter => Interpreter,
});

#[derive(clap::Args, Clone, Debug, Default)]
#[group(skip)]
pub struct PlatformOptions {
    /// What runs the cores [default: qemu, or sim if QEMU is missing or cannot model the machine]
    #[arg(long, value_enum)]
    pub(crate) board: Option<BoardKind>,
    /// Whose cycles to count: ideal, ulx3s, formic, or a TOML file such as `rookery machine` prints [default: ideal]
    #[arg(long, value_name = "NAME|FILE")]
    machine: Option<PathBuf>,
    /// What runs Java code [default: native; the host and mpi boards only interpret]
    #[arg(long, value_enum)]
    engine: Option<EngineChoice>,
}

/// A board, and a machine that it can model.
#[derive(Clone)]
pub struct Platform {
    pub board: BoardKind,
    pub description: Arc<Description>,
    pub engine: Engine,
    /// Why this is not the board that the user would expect.
    pub notice: Option<String>,
}

impl Platform {
    pub(crate) fn new(board: BoardKind, description: &Description) -> Platform {
        Platform {
            board,
            description: Arc::new(description.clone()),
            engine: board.facts().engines[0],
            notice: None,
        }
    }
}

impl PlatformOptions {
    /// `needed` is the board that other options call for, if any.
    pub(crate) fn choose(&self, needed: Option<BoardKind>) -> Result<Platform> {
        let described = self.machine.as_deref().map(load).transpose()?;
        let (board, notice) = match self.board.or(needed) {
            Some(board) => (board, None),
            None if described.as_ref().is_some_and(|it| it.first_core_setting().is_some()) => {
                (BoardKind::Sim, None)
            }
            None => BoardKind::by_default(),
        };
        if described.is_some() {
            board.require_model("--machine")?;
        }
        let models = board.facts().models;
        let usual = match models {
            Models::Nothing => Description::ulx3s(),
            Models::NoMachine => &Description::real(),
            Models::Network | Models::Everything => Description::ideal(),
        };
        let description = described.as_ref().unwrap_or(usual);
        let beyond = match models {
            Models::Everything | Models::NoMachine => None,
            Models::Network => description.first_core_setting(),
            Models::Nothing => description.first_difference(usual),
        };
        if let Some(key) = beyond {
            let (board, name) = (board.name(), &description.name);
            bail!(Usage(format!("the {board} board cannot model {key} as {name} sets it; use --board sim")));
        }
        let usual = Platform::new(board, description);
        let engine = self.engine.map_or(usual.engine, Engine::from);
        if !board.facts().engines.contains(&engine) {
            let board = board.name();
            bail!(Usage(format!(
                "the {board} board runs no RV32 machine code; for --engine native, use --board sim"
            )));
        }
        Ok(Platform { engine, notice, ..usual })
    }
}

/// A machine of Rookery's, or else a file.
fn load(path: &Path) -> Result<Description> {
    if let Some(description) = path.to_str().and_then(Description::built_in) {
        return Ok(description.clone());
    }
    if !path.exists() {
        let names = BUILT_IN.map(|(name, _)| name).join(", ");
        bail!(Usage(format!("--machine {}: neither a file nor one of {names}", path.display())));
    }
    let bytes = files::read(path, MOST_FILE_BYTES, "a machine's description")
        .map_err(|error| Usage(format!("{error:#}")))?;
    // This heeds a byte-order mark, as Windows' shells write one. Other encodings matter only in comments.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    // An edited copy must not pass for one of Rookery's own.
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = if Description::built_in(&name).is_some() { format!("./{name}") } else { name.into() };
    Ok(Description::parse(&name, &text).map_err(|problem| Usage(format!("{}: {problem}", path.display())))?)
}
