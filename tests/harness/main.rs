//! Runs every Java program under `tests/programs` and compares it with HotSpot's recorded behaviour.
//! `docs/testing.md` says how to add, filter and re-record them.

mod hotspot;
mod matrix;
mod program;
mod setup;

use libtest_mimic::{Arguments, Trial};
use program::Program;
use rookery::jdk::Jdk;
use std::collections::HashSet;
use std::process::ExitCode;
use std::sync::Arc;
use std::{env, iter};

fn main() -> ExitCode {
    let is_full = env::var("ROOKERY_MATRIX").is_ok_and(|value| value == "full");
    let is_recording = env::var_os("ROOKERY_RECORD").is_some();
    let mut trials = Vec::new();
    let others = env::var_os("ROOKERY_TEST_JDKS").unwrap_or_default();
    let others = env::split_paths(&others).filter(|home| !home.as_os_str().is_empty() && !is_recording);
    let jdks = iter::once(Jdk::find()).chain(others.map(|home| Jdk::at(&home)));
    let mut covered = HashSet::new();
    for (index, jdk) in jdks.map(|jdk| jdk.expect("a JDK")).enumerate() {
        let suffix = if index == 0 { String::new() } else { format!("-jdk{}", jdk.release()) };
        for program in Program::discover(&jdk).into_iter().map(Arc::new) {
            if is_recording {
                trials.push(Trial::test(program.name.clone(), move || Ok(hotspot::record(&program)?)));
                continue;
            }
            // The first JDK that can compile a program runs its matrix.
            let setups = match covered.insert(program.name.clone()) {
                true => matrix::setups(&program, is_full),
                false => matrix::sample(&program, is_full),
            };
            for setup in setups {
                let (program, name) = (program.clone(), format!("{}@{setup}{suffix}", program.name));
                trials.push(Trial::test(name, move || Ok(program.check(&setup)?)));
            }
        }
    }
    let conclusion = libtest_mimic::run(&Arguments::from_args(), trials);
    program::stop_toolchains();
    conclusion.exit_code()
}
