//! The write policies, and the buffer's threshold.

use crate::bench::plot::Plot;
use crate::bench::runs::run;
use crate::bench::{Bench, Results};
use anyhow::Result;
use rookery_abi::config::{Mechanisms, WritePolicy};
use rookery_abi::counters::Counter;
use serde_json::json;

const PATTERNS: [&str; 3] = ["sequential", "scattered", "repeated"];
/// The first new thread gets the worker that has been idle longest.
const WRITER: usize = 1;

impl Bench {
    pub(in crate::bench) fn policies(&self) -> Result<Results> {
        let (image, sections) = (self.sources.build("WritePatterns")?, self.size.pick([1, 4, 32]));
        let thresholds = (9..=17).step_by(self.size.pick([8, 1, 1])).map(|power| Some(1u32 << power));
        let mut settings = vec![(WritePolicy::Through, None), (WritePolicy::Release, None)];
        settings.extend(thresholds.map(|threshold| (WritePolicy::Buffer, threshold)));
        let cases: Vec<_> = PATTERNS
            .iter()
            .flat_map(|pattern| settings.iter().map(move |setting| (pattern, setting)))
            .collect();
        let rows = self.each("write policies", &cases, |&(pattern, &(policy, threshold))| {
            let mut machine = self.machine_for(1)?;
            (machine.config.write_policy, machine.config.write_threshold) = (policy, threshold.unwrap_or(0));
            // A thread that kept the monitor would not release after each section.
            machine.config.mechanisms -= Mechanisms::KEPT_MONITORS;
            let finished = run(&machine, &image, &format!("{pattern} {sections}"))?;
            let writer = &finished.report.cores[WRITER];
            Ok(json!({
                "pattern": pattern, "policy": format!("{policy:?}").to_lowercase(), "threshold": threshold,
                "puts": writer.statistics.dma_puts / sections,
                "bytes_written": writer.counter(Counter::BytesWrittenBack) / sections,
                "release_cycles": writer.counter(Counter::ReleaseCycles) / sections,
                "cycles": finished.printed.number("time")? / sections,
            }))
        })?;
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method: format!(
                "Means over {sections} critical sections, in which a thread writes 8,192 ints on average to another \
                 core's array: adjacent ones, every fourth, or the same one."
            ),
            rows,
            plots: vec![Plot {
                file: "threshold",
                title: "Time blocked at a release",
                x: ("threshold", "write buffer's threshold, bytes"),
                y: ("release_cycles", "cycles"),
                lines: ("pattern", " writes"),
                only: None,
                ideal: false,
            }],
        })
    }
}
