//! How far the models' cycles are from the RTL's.

use crate::BoardKind;
use crate::bench::results::ratio;
use crate::bench::runs::{machine_on, run};
use crate::bench::{Bench, Results};
use anyhow::{Context, Result};
use rookery_machines::Description;
use serde_json::json;

/// A program that prints lines of a name and cycles, with its cores and its arguments.
type Case = (&'static str, u32, &'static str);

const FITTED: &str = "Calibration";
const FEW: &[Case] = &[("SharedMemorySpeedup", 4, "3 1")];
const ALL: &[Case] = &[
    ("OneThreadCosts", 2, ""),
    ("SharedMemorySpeedup", 8, "1 0"),
    ("SharedMemorySpeedup", 8, "7 0"),
    ("SharedMemorySpeedup", 8, "1 1"),
    ("SharedMemorySpeedup", 8, "7 1"),
    ("Costs", 4, "2 remote-array allocation contended-lock contended-atomic start-join"),
    (FITTED, 8, "1"),
    (FITTED, 8, "7"),
];

impl Bench {
    pub(in crate::bench) fn accuracy(&self) -> Result<Results> {
        let (ulx3s, ideal) = (Description::ulx3s(), Description::ideal());
        let platforms = [(BoardKind::Rtl, ulx3s), (BoardKind::Sim, ulx3s), (BoardKind::Sim, ideal)];
        let mut rows = Vec::new();
        for &(class, cores, arguments) in self.size.pick([FEW, ALL, ALL]) {
            let image = self.sources.build(class)?;
            let mut printed = Vec::new();
            for (board, description) in platforms {
                let mut machine = machine_on(&self.platform_of(board, description), cores)?;
                machine.build_board(&self.progress)?;
                self.progress.show(format!("running {class} {arguments} on the {} board", board.name()));
                printed.push(run(&machine, &image, arguments)?.printed.0);
            }
            for (index, line) in printed[0].lines().enumerate() {
                let cycles = |text: &String| text.lines().nth(index)?.rsplit(' ').next()?.parse::<u64>().ok();
                let cycles: Option<Vec<_>> = printed.iter().map(cycles).collect();
                let cycles = cycles.with_context(|| format!("{class} printed no cycles"))?;
                let [rtl, model, ideal] = [0, 1, 2].map(|platform| cycles[platform] as f64);
                let threads = arguments.split(' ').take_while(|word| word.parse::<u32>().is_ok());
                let words: Vec<_> =
                    [class].into_iter().chain(threads).chain(line.rsplit(' ').skip(1)).collect();
                rows.push(json!({
                    "measure": words.join(" "), "cores": cores, "fitted": class == FITTED, "rtl_cycles": cycles[0],
                    "ulx3s_cycles": cycles[1], "error_percent": ratio(100.0 * (model - rtl), rtl),
                    "ideal_cycles": cycles[2], "rtl_over_ideal": ratio(rtl, ideal),
                }));
            }
        }
        Ok(Results {
            board: "rtl, and sim for the models".into(),
            machine: Some("ulx3s, ideal".into()),
            method: format!("The cycles that each program prints. Only {FITTED} was used to fit ulx3s."),
            rows,
            plots: Vec::new(),
        })
    }
}
