//! What each mechanism of the default protocol gains, and what sharing costs a thread that has no rival.

use crate::bench::results::ratio;
use crate::bench::runs::run;
use crate::bench::{Bench, Results};
use anyhow::{Context, Result};
use rookery_abi::config::Mechanisms;
use serde_json::json;
use std::collections::BTreeMap;

/// A program of the kind that each is for, with its arguments.
const USERS: [(Mechanisms, &str, &str); 17] = [
    (Mechanisms::DIRECT_READS, "Idioms", "map parallel"),
    (Mechanisms::SHARED_READS, "Idioms", "flag parallel"),
    (Mechanisms::CONSTANTS, "Idioms", "tickets parallel"),
    (Mechanisms::COMBINING, "Idioms", "readers parallel"),
    (Mechanisms::EARLY_STARTS, "Idioms", "flag parallel"),
    (Mechanisms::OWNERS, "Sharing", "atomic remote"),
    (Mechanisms::HOME_ACCESSES, "Idioms", "executor parallel"),
    (Mechanisms::LOANS, "Idioms", "futures parallel"),
    (Mechanisms::KEPT_MONITORS, "Sharing", "monitor remote"),
    (Mechanisms::KEPT_ARRAYS, "Sharing", "table remote"),
    (Mechanisms::RELAYS, "Idioms", "matrix parallel"),
    (Mechanisms::FETCHING_AHEAD, "Sharing", "list remote"),
    (Mechanisms::BYPASSES, "Idioms", "barrier parallel"),
    (Mechanisms::SOLE_WRITERS, "Sor", "503 1006 256 20 main"),
    (Mechanisms::HANDOVERS, "Crypt", "503 503000"),
    (Mechanisms::DIRECT_WRITES, "Idioms", "map parallel"),
    (Mechanisms::BACKOFF, "Retries", ""),
];
/// What stands for the workloads' arguments where the idioms are scaled down.
const SMALL: [(&str, &str); 2] = [("Sor", "7 16 128 3 main"), ("Crypt", "7 256")];
const LONE_USES: [&str; 7] = ["adder", "atomic", "monitor", "lock", "read-lock", "write-lock", "phaser"];

impl Bench {
    pub(in crate::bench) fn mechanisms(&self) -> Result<Results> {
        let (cores, scale) = self.size.pick([(8, "0.004"), (512, "1"), (512, "1")]);
        let cores = self.platform.description.most_cores().min(cores);
        let build = |program| Ok((program, self.sources.build(program)?));
        let images: BTreeMap<_, _> =
            ["Idioms", "Sharing", "Sor", "Crypt", "Retries"].into_iter().map(build).collect::<Result<_>>()?;
        let rows = self.each("each mechanism's gain", &USERS, |&(mechanism, program, arguments)| {
            let small = SMALL.iter().find(|&&(name, _)| name == program && scale != "1");
            let arguments = small.map_or(arguments, |&(_, arguments)| arguments);
            let measure = |mechanisms| -> Result<u64> {
                let mut machine = self.machine(if program == "Sharing" { cores.min(8) } else { cores })?;
                machine.config.mechanisms = mechanisms;
                let printed = run(&machine, &images[program], &format!("{arguments} {scale}"))?.printed;
                printed
                    .0
                    .split_whitespace()
                    .find_map(|word| word.parse().ok())
                    .context("the program printed no time")
            };
            let (with, without) = (measure(Mechanisms::DIRECT)?, measure(Mechanisms::DIRECT - mechanism)?);
            let name = mechanism.iter_names().next().map(|(name, _)| name.to_lowercase().replace('_', " "));
            Ok(json!({
                "mechanism": name, "program": format!("{program} {arguments}").trim_end(), "cycles": with,
                "cycles_without": without, "gain": ratio(without as f64, with as f64),
            }))
        })?;
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method: format!(
                "The default protocol, and the same less one mechanism. Sharing gives the cycles for one step of one \
                 thread. The others run on {cores} cores, Idioms and Retries at scale {scale}."
            ),
            rows,
            plots: Vec::new(),
        })
    }

    pub(in crate::bench) fn alone(&self) -> Result<Results> {
        let image = self.sources.build("Sharing")?;
        let machine = self.machine(self.platform.description.most_cores().min(8))?;
        let rows = self.each("one thread's shared objects", &LONE_USES, |operation| {
            let mut row = json!({ "operation": operation });
            for place in ["private", "home", "remote"] {
                row[place] =
                    run(&machine, &image, &format!("{operation} {place}"))?.printed.number("cycles")?.into();
            }
            Ok(row)
        })?;
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method: "Cycles for each use by one thread of an object that is private, shared but on its core, or on another core.".into(),
            rows,
            plots: Vec::new(),
        })
    }
}
