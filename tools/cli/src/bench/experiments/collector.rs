//! The collector's cost, and how well migration balances work.

use crate::bench::results::ratio;
use crate::bench::runs::run;
use crate::bench::{Bench, Results};
use anyhow::Result;
use rookery_abi::counters::Counter;
use serde_json::{Value, json};

fn row(measure: &str, cores: u32, cycles: u64, (against, reference): (&str, u64)) -> Value {
    let ratio = ratio(cycles as f64, reference as f64);
    json!({ "measure": measure, "cores": cores, "cycles": cycles, "against": against, "ratio": ratio })
}

impl Bench {
    pub(in crate::bench) fn collector(&self) -> Result<Results> {
        let (nodes, unit) = self.size.pick([(100, 2_000), (4_000, 20_000), (4_000, 50_000)]);
        let sizes = self.size.pick([&[8][..], &[8, 64, 512], &[8, 64, 512]]);
        let sizes =
            &sizes[..sizes.partition_point(|&cores| cores <= self.platform.description.most_cores()).max(1)];

        let churn = run(&self.machine(8)?, &self.sources.build("ChurnAroundList")?, "")?;
        let main = &churn.report.cores[0];
        let paused = main.counter(Counter::LocalPauseCycles) + main.counter(Counter::GlobalPauseCycles);
        let mut rows =
            vec![row("collection in ChurnAroundList", 8, paused, ("the whole run", churn.report.cycles))];

        let mut machine = self.machine(8)?;
        machine.config.scratchpad_bytes = machine.config.scratchpad_bytes.min(1 << 20);
        let printed = run(&machine, &self.sources.build("FullHeap")?, "5000")?.printed;
        let roomy = ("one while it has room", printed.number("roomy")?);
        rows.push(row("a map's entry once the first heap is full", 8, printed.number("full")?, roomy));

        let image = self.sources.build("GlobalPause")?;
        let pauses = self.each("global pauses", sizes, |&cores| {
            run(&self.machine(cores)?, &image, &nodes.to_string())?.printed.number("time")
        })?;
        rows.extend(
            sizes
                .iter()
                .zip(&pauses)
                .map(|(&cores, &pause)| row("global pause", cores, pause, ("8 cores", pauses[0]))),
        );

        let image = self.sources.build("UnequalThreads")?;
        rows.extend(self.each("load balance", &sizes[..sizes.len().min(2)], |&cores| {
            let finished = run(&self.machine(cores)?, &image, &format!("{unit} 1"))?;
            let (time, ideal) = (finished.printed.number("time")?, finished.printed.number("ideal")?);
            let measure = format!("unequal threads, with {} migrations", finished.total(Counter::Migrations));
            Ok(row(&measure, cores, time, ("an even share", ideal)))
        })?);
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method: format!(
                "The pause is a System.gc() with {nodes} live shared nodes on each worker, one in 16 pointing to the \
                 next worker. The unequal threads are four for each worker, of 1 to 10 times {unit} loop iterations."
            ),
            rows,
            plots: Vec::new(),
        })
    }
}
