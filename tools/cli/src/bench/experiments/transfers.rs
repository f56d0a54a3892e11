//! Transfer time against size and number of pieces.

use super::QEMU;
use crate::bench::plot::Plot;
use crate::bench::runs::machine;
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
        let captured = machine(16)?.capture(&image, &Launch::default(), &[], &mut |_, record| {
            let [bytes, pieces, cycles]: [u32; 3] = bytemuck::pod_read_unaligned(record);
            rows.push(json!({ "pieces": pieces, "bytes": bytes, "cycles": cycles }));
            Ok(())
        })?;
        ensure!(captured.report.outcome == Outcome::Exit(0), "it ended with {:?}", captured.report.outcome);
        Ok(Results {
            board: QEMU,
            method:
                "One core fetches a block from a core one hop away, in equal pieces, and waits for them all."
                    .into(),
            rows,
            plots: vec![Plot {
                file: "transfers",
                title: "Transfer time (QEMU board model)",
                x: ("bytes", "bytes"),
                y: ("cycles", "cycles"),
                lines: ("pieces", "-piece transfer"),
                ideal: false,
            }],
        })
    }
}
