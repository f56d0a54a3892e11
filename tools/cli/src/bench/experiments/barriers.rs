//! What a round of each kind of barrier costs.

use crate::bench::runs::run;
use crate::bench::{Bench, Results, most_threads};
use anyhow::Result;
use serde_json::json;

impl Bench {
    pub(in crate::bench) fn barriers(&self) -> Result<Results> {
        let image = self.sources.build("BarrierCost")?;
        let counts: &[u32] = self.size.pick([&[3], &[63], &[63, 503]]);
        let counts: Vec<_> = counts.iter().map(|&n| n.min(most_threads(&self.platform))).collect();
        let rows = self.each("barriers", &counts, |&threads| {
            let printed = run(&self.machine_for(threads)?, &image, &threads.to_string())?.printed;
            let mut row = json!({ "threads": threads });
            for kind in ["CyclicBarrier", "Phaser", "wait/notifyAll", "atomic spin"] {
                row[kind] = printed.number(kind)?.into();
            }
            Ok(row)
        })?;
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method: "Cycles for a round of an empty barrier, with a core for each thread.".into(),
            rows,
            plots: Vec::new(),
        })
    }
}
