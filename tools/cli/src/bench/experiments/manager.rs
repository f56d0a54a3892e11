//! How many cores one manager serves.

use crate::bench::plot::Plot;
use crate::bench::results::ratio;
use crate::bench::runs::run;
use crate::bench::{Bench, Results};
use anyhow::Result;
use rookery_abi::config::Mechanisms;
use serde_json::json;

/// Loop iterations between two locks.
const WORK: [u64; 3] = [0, 100, 1000];

impl Bench {
    pub(in crate::bench) fn manager(&self) -> Result<Results> {
        let image = self.sources.build("ManagerLoad")?;
        // The window must span several turns of the longest queue.
        let window: u64 = self.size.pick([200_000, 4_000_000, 10_000_000]);
        let mut rows = Vec::new();
        for work in WORK {
            let locks = self.each("a manager's throughput", &self.threads, |&clients| {
                let mut machine = self.machine(clients + 2)?;
                machine.config.managers = 1;
                // A client that kept its monitor would never ask again.
                machine.config.mechanisms -= Mechanisms::KEPT_MONITORS;
                run(&machine, &image, &format!("{clients} {work} {window}"))?.printed.number("locks")
            })?;
            rows.extend(self.threads.iter().zip(&locks).map(|(clients, &taken)| {
                json!({
                    "work": work, "clients": clients, "locks_per_million_cycles": taken * 1_000_000 / window,
                    "clients_served": ratio(taken as f64, locks[0] as f64),
                })
            }));
        }
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method: format!(
                "For {window} cycles, each client core locks a shared object of its own through the one manager, and \
                 then runs a loop of `work` iterations. `clients_served` is the throughput in units of a lone \
                 client's; where it levels off is the number that a manager serves. DiSquawk's was 243."
            ),
            rows,
            plots: vec![Plot {
                file: "manager",
                title: "One manager's throughput",
                x: ("clients", "client cores"),
                y: ("locks_per_million_cycles", "locks taken in a million cycles"),
                lines: ("work", " iterations between locks"),
                only: None,
                ideal: false,
            }],
        })
    }
}
