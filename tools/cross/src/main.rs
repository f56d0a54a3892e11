//! Builds the firmware, or runs clippy on all that is built for RISC-V, with whichever toolchain can.

use rookery_cross::{cargo, workspace};
use std::process::ExitCode;

const PACKAGES: [&str; 3] = ["rookery-contract", "rookery-firmware", "rookery-monitor"];

fn main() -> Result<ExitCode, String> {
    let mut command;
    match std::env::args().nth(1).as_deref() {
        Some("build") => {
            command = cargo("build", &workspace().join("target"))?;
            command.args(["--package", "rookery-firmware", "--bin", "worker", "--bin", "manager"]);
        }
        Some("clippy") => {
            command = cargo("clippy", &workspace().join("target/riscv"))?;
            command.args(PACKAGES.iter().flat_map(|package| ["--package", package]));
            command.args(["--", "-D", "warnings"]);
        }
        _ => return Err("give build or clippy".into()),
    }
    let status = command.status().map_err(|error| format!("cannot run Cargo: {error}"))?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
