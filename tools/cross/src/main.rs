//! Runs clippy on everything that is built for RISC-V.

use std::process::ExitCode;

const PACKAGES: [&str; 3] = ["rookery-contract", "rookery-firmware", "rookery-monitor"];

fn main() -> Result<ExitCode, String> {
    let mut clippy = rookery_cross::cargo("clippy", &rookery_cross::workspace().join("target/riscv"))?;
    clippy.args(PACKAGES.iter().flat_map(|package| ["--package", package])).args(["--", "-D", "warnings"]);
    let status = clippy.status().map_err(|error| format!("cannot run clippy: {error}"))?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
