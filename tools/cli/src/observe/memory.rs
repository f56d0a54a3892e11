//! Says which options give a program more memory.

use crate::Machine;
use crate::options::values::size_name;
use rookery_abi::message::event::Event;

/// The line that a record calls for, if any.
pub fn memory_advice(machine: &Machine, record: &[u8]) -> Option<String> {
    // First, since a check brings millions of records that are no events.
    let event = Event::parse(record)?.0;
    let config = &machine.config;
    let memory = size_name(config.scratchpad_bytes.into());
    let more = match config.scratchpad_bytes < machine.board.largest_scratchpad(config.cores) {
        true => "raise --memory or --cores",
        false => "raise --cores, since --memory is at its limit",
    };
    let shape = format!("--cores {} --memory {memory}", config.cores);
    match (event, machine.max_heap.map(size_name)) {
        (Event::SmallHeap { bytes }, Some(asked)) => {
            let held = u64::from(bytes) * u64::from(config.workers());
            let held = size_name(if held < 10 << 20 { held } else { held >> 20 << 20 });
            Some(format!(
                "-Xmx{asked} is more than {shape} can hold, so the heap is {held}; for more, {more}"
            ))
        }
        (Event::OutOfMemory {}, Some(asked)) => {
            Some(format!("out of memory with -Xmx{asked} {shape}; besides -Xmx, you may have to {more}"))
        }
        (Event::OutOfMemory {}, None) => Some(format!("out of memory with {shape}; {more}")),
        _ => None,
    }
}
