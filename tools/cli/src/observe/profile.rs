//! Cycles by stack, in the collapsed format of flame-graph tools.

use super::names::Names;
use rookery_abi::message::event::{Activity, Event};
use std::collections::{BTreeMap, HashMap};

/// The cycles that a sample stands for.
pub const PERIOD: u32 = 16_000;

#[derive(Default)]
pub struct Profile {
    /// By stack and leaf.
    periods: HashMap<(Vec<u8>, &'static str), u64>,
}

impl Profile {
    pub fn take(&mut self, event: Event, payload: &[u8], names: &Names) {
        let Event::Sample { activity, subject, periods } = event else { return };
        let leaf = match activity {
            Activity::Running => "[executing]",
            Activity::LocalCollection | Activity::GlobalCollection => "[collector];[executing]",
            Activity::Fetch | Activity::WriteBack | Activity::Access | Activity::Watch => {
                "[waiting for data]"
            }
            _ if names.is_lock_wait(activity, subject) => "[waiting for a lock]",
            _ => return,
        };
        // A sample at a method's entry is of time that passed before the call.
        let stack = match payload.split_first_chunk() {
            Some((&top, callers))
                if activity == Activity::Running && names.is_entry(u32::from_le_bytes(top)) =>
            {
                callers
            }
            _ => payload,
        };
        *self.periods.entry((stack.into(), leaf)).or_default() += u64::from(periods);
    }

    pub fn to_text(&self, names: &Names) -> String {
        let mut cycles = BTreeMap::<String, u64>::new();
        for ((stack, leaf), periods) in &self.periods {
            let (frames, is_cut) = names.stack(stack);
            let root = if is_cut {
                "[deeper];"
            } else if frames.is_empty() {
                "[VM];"
            } else {
                ""
            };
            let is_separator =
                |character: char| character == ';' || character.is_whitespace() || character.is_control();
            let methods = frames.iter().rev().map(|frame| format!("{}.{}", frame.class, frame.method));
            let path: String = methods.map(|method| method.replace(is_separator, "_") + ";").collect();
            *cycles.entry(format!("{root}{path}{leaf}")).or_default() += periods * u64::from(PERIOD);
        }
        cycles.into_iter().map(|(stack, cycles)| format!("{stack} {cycles}\n")).collect()
    }
}
