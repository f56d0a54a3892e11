//! Runs every Java program under `tests/programs` and compares it with HotSpot's recorded behaviour.
//! `docs/testing.md` says how to add, filter and re-record them.

mod hotspot;
mod matrix;
mod program;
mod setup;

use libtest_mimic::{Arguments, Trial};
use program::Program;
use std::env;
use std::process::ExitCode;
use std::sync::Arc;

fn main() -> ExitCode {
    let is_full = env::var("ROOKERY_MATRIX").is_ok_and(|value| value == "full");
    let is_recording = env::var_os("ROOKERY_RECORD").is_some();
    let mut trials = Vec::new();
    for program in Program::discover().into_iter().map(Arc::new) {
        if is_recording {
            trials.push(Trial::test(program.name.clone(), move || Ok(hotspot::record(&program)?)));
            continue;
        }
        for setup in matrix::setups(&program, is_full) {
            let program = program.clone();
            trials.push(Trial::test(format!("{}@{setup}", program.name), move || Ok(program.check(&setup)?)));
        }
    }
    let conclusion = libtest_mimic::run(&Arguments::from_args(), trials);
    program::stop_toolchains();
    conclusion.exit_code()
}
