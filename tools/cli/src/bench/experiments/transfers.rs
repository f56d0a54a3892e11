//! Transfer time against size and number of pieces.

use crate::bench::plot::Plot;
use crate::bench::runs::run_firmware;
use crate::bench::{Bench, Results};
use anyhow::Result;
use serde_json::json;

impl Bench {
    pub(in crate::bench) fn transfers(&self) -> Result<Results> {
        let records: Vec<[u32; 3]> = run_firmware(&self.machine(16)?, rookery_firmware::TRANSFERS.into())?;
        let rows = records
            .iter()
            .map(|[bytes, pieces, cycles]| json!({ "pieces": pieces, "bytes": bytes, "cycles": cycles }))
            .collect();
        Ok(Results {
            board: self.board(), machine: self.machine_name(),
            method:
                "Core 0 fetches a block from core 8, one hop away on the cube, in equal pieces, and waits for them all."
                    .into(),
            rows,
            plots: vec![Plot {
                file: "transfers",
                title: "Transfer time",
                x: ("bytes", "bytes"),
                y: ("cycles", "cycles"),
                lines: ("pieces", "-piece transfer"),
                only: None,
                ideal: false,
            }],
        })
    }
}
