//! The JSON of `--stats`. Keys are only ever added.

use crate::machine::Machine;
use rookery_boards::{CoreReport, Report};
use serde_json::{Value, json};

pub fn to_json(machine: &Machine, report: &Report) -> String {
    let config = &machine.config;
    let core = |(id, core): (u32, &CoreReport)| {
        let mut fields = json!({ "id": id, "role": config.role_of(id) });
        core.entries().for_each(|(key, count)| fields[key] = count.into());
        fields
    };
    let stats = json!({
        "board": machine.board,
        "machine": machine.description.name,
        "engine": config.engine,
        "cycles": report.cycles,
        "clock_mhz": config.clock_mhz,
        "scratchpad_bytes": config.scratchpad_bytes,
        "seed": config.seed,
        "cores": (0..).zip(&report.cores).map(core).collect::<Value>(),
    });
    format!("{stats:#}\n")
}
