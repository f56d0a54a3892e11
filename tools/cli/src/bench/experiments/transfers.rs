//! Transfer time against size and number of pieces.

use crate::bench::plot::Plot;
use crate::bench::{Bench, Results};
use crate::image::WORKER;
use crate::program::Program;
use crate::{Image, Launch};
use anyhow::{Result, ensure};
use rookery_boards::Outcome;
use serde_json::json;

impl Bench {
    pub(in crate::bench) fn transfers(&self) -> Result<Results> {
        let idle_program = vec![0; size_of::<rookery_abi::program::Header>()];
        let mut image = Image::new(Program { code: idle_program, ..Program::default() });
        image.firmware.retain(|(role, _)| role != WORKER);
        image.firmware.push((WORKER.into(), rookery_firmware::TRANSFERS.into()));
        let mut rows = Vec::new();
        let captured = self.machine(16)?.capture(&image, &Launch::default(), &[], &mut |_, record| {
            let [bytes, pieces, cycles]: [u32; 3] = bytemuck::pod_read_unaligned(record);
            rows.push(json!({ "pieces": pieces, "bytes": bytes, "cycles": cycles }));
            Ok(())
        })?;
        ensure!(captured.report.outcome == Outcome::Exit(0), "it ended with {:?}", captured.report.outcome);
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
