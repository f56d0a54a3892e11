//! Wall time beside HotSpot's, whole process against whole process.

use crate::bench::results::ratio;
use crate::bench::runs::time;
use crate::bench::{Bench, Results};
use anyhow::{Result, ensure};
use serde_json::{Value, json};
use std::env;
use std::process::Command;

/// Each program, with its rounds at the quick size.
const PROGRAMS: [(&str, u32); 6] = [
    ("Calls", 100),
    ("IntArrays", 100),
    ("DoubleArrays", 100),
    ("Allocation", 200),
    ("Strings", 100),
    ("Maps", 100),
];

impl Bench {
    pub(in crate::bench) fn interpreter(&self) -> Result<Results> {
        let repeats = self.size.pick([1, 3, 5]);
        let rookery = || env::current_exe().map(Command::new);
        let (mut rows, mut product) = (Vec::new(), 1.0);
        for (name, rounds) in PROGRAMS {
            let rounds = self.size.pick([1, rounds, 2 * rounds]).to_string();
            let image = self.sources.folder().join("program.img");
            self.sources.build(name)?.write(&image)?;
            let (mut ours, mut theirs) = (rookery()?, self.sources.java());
            ours.args(["run", "--board", "host"]).arg(image).arg(&rounds);
            theirs.args(["-Xint", name, &rounds]);
            let (row, speed) = self.race(&format!("{name} {rounds}"), repeats, [ours, theirs])?;
            product *= speed;
            rows.push(row);
        }
        let mean = ratio(product.powf(1.0 / PROGRAMS.len() as f64), 1.0);
        rows.push(json!({ "program": "geometric mean", "rookery_seconds": null, "java_seconds": null, "speed": mean }));

        let (mut ours, mut theirs) = (rookery()?, self.sources.java());
        ours.arg("run").arg(self.sources.source("Hello")).env("ROOKERY_CACHE", "off");
        theirs.arg(self.sources.source("Hello"));
        rows.push(self.race("Hello.java, from source, in QEMU", repeats, [ours, theirs])?.0);
        Ok(Results {
            board: "host, except in the last row".into(),
            machine: None,
            method: format!(
                "The best of {repeats} whole processes, run in turn: a built image against java -Xint, and in the last \
                 row an uncached source file against plain java. Only the ratio, `speed`, carries over to other hosts."
            ),
            rows,
            plots: Vec::new(),
        })
    }

    /// Also gives how many times faster the first command is.
    fn race(&self, name: &str, repeats: u32, mut commands: [Command; 2]) -> Result<(Value, f64)> {
        self.progress.show(format!("timing {name}"));
        let (mut ours, mut theirs) = (f64::MAX, f64::MAX);
        for _ in 0..repeats {
            let (first, second) = (time(&mut commands[0])?, time(&mut commands[1])?);
            ensure!(
                first.0.0 == second.0.0,
                "{name} printed {:?}, but {:?} on HotSpot",
                first.0.0,
                second.0.0
            );
            (ours, theirs) = (ours.min(first.1), theirs.min(second.1));
        }
        let row = json!({
            "program": name, "rookery_seconds": ratio(ours, 1.0), "java_seconds": ratio(theirs, 1.0),
            "speed": ratio(theirs, ours),
        });
        Ok((row, theirs / ours))
    }
}
