//! Machine code beside the interpreter.

use crate::bench::results::{geometric_mean, ratio};
use crate::bench::runs::{run, time};
use crate::bench::{Bench, Results};
use anyhow::{Result, ensure};
use rookery_abi::config::Engine;
use serde_json::json;

const ON_INTEGERS: [&str; 6] = ["Calls", "IntArrays", "Allocation", "Strings", "Maps", "Streams"];
const ON_DOUBLES: &str = "DoubleArrays";

impl Bench {
    /// The interpreter's cycles and then machine code's. Results must be HotSpot's.
    fn measure_engines(&self, name: &str, rounds: &str) -> Result<Vec<u64>> {
        let image = self.sources.build(name)?;
        let (hotspot, _) = time(self.sources.java().args([name, rounds]))?;
        self.each(name, &[Engine::Interpreter, Engine::Native], |&engine| {
            let mut machine = self.machine(self.platform.description.most_cores().min(8))?;
            machine.config.engine = engine;
            let finished = run(&machine, &image, rounds)?;
            ensure!(
                finished.printed.0 == hotspot.0,
                "{name} printed {:?}, but {:?} on HotSpot",
                finished.printed.0,
                hotspot.0
            );
            Ok(finished.report.cycles)
        })
    }

    pub(in crate::bench) fn engines(&self) -> Result<Results> {
        let rounds = self.size.pick(["1", "8", "40"]);
        let (mut rows, mut gains) = (Vec::new(), Vec::new());
        for name in ON_INTEGERS.into_iter().chain([ON_DOUBLES]) {
            if name == ON_DOUBLES {
                let mean = geometric_mean(&gains);
                rows.push(json!({ "program": "geometric mean", "interpreter": null, "native": null, "times_as_fast": mean }));
            }
            let cycles = self.measure_engines(name, rounds)?;
            gains.push(cycles[0] as f64 / cycles[1] as f64);
            let gain = ratio(cycles[0] as f64, cycles[1] as f64);
            rows.push(json!({ "program": name, "interpreter": cycles[0], "native": cycles[1], "times_as_fast": gain }));
        }
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method: format!(
                "The cycles of a whole run of {rounds} rounds, with one thread on up to 8 cores."
            ),
            rows,
            plots: Vec::new(),
        })
    }
}
