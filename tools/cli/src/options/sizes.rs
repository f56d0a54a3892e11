//! `-Xmx`, `-Xms` and `-Xss`.

use crate::status::Usage;
use anyhow::{Result, ensure};
use clap::{ArgAction, Args};
use rookery_abi::config::Config;

/// As on HotSpot. A smaller figure has usually lost its unit.
const LEAST_MAX_HEAP: u64 = 2 << 20;
/// A worker's heap is never made smaller than this, nor by less than a step.
const LEAST_SHARE: u64 = 128 << 10;
const SHARE_STEP: u64 = 1 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Size {
    MaxHeap(u64),
    InitialHeap(u64),
    Stack(u64),
}

#[derive(Args, Clone, Debug)]
pub struct Sizes {
    /// As in java: -Xmx64m limits the sum of the workers' heaps, -Xss4m sets threads' stacks, and -Xms does nothing
    #[arg(short = 'X', value_name = "OPTION", action = ArgAction::Append, value_parser = parse)]
    sizes: Vec<Size>,
}

impl Sizes {
    /// Fills in `config`, and returns what `-Xmx` asked for. Of each kind, the last counts.
    pub fn apply(&self, config: &mut Config) -> Result<Option<u64>> {
        let (mut max_heap, mut initial_heap) = (None, 0);
        for &size in &self.sizes {
            match size {
                Size::MaxHeap(bytes) => max_heap = Some(bytes),
                Size::InitialHeap(bytes) => initial_heap = bytes,
                Size::Stack(bytes) => config.stack_bytes = saturated(bytes),
            }
        }
        if let Some(bytes) = max_heap {
            ensure!(
                initial_heap <= bytes,
                Usage("-Xms is larger than -Xmx; lower the one or raise the other".into())
            );
            let share = (bytes / u64::from(config.workers())).max(LEAST_SHARE);
            config.heap_bytes = saturated(share - share % SHARE_STEP);
        }
        Ok(max_heap)
    }
}

fn saturated(bytes: u64) -> u32 {
    bytes.try_into().unwrap_or(u32::MAX)
}

/// What follows `-X`.
fn parse(text: &str) -> Result<Size, String> {
    let (kind, size) = text.split_at_checked(2).unwrap_or_default();
    match (kind, bytes(size)) {
        ("mx", Some(..LEAST_MAX_HEAP)) => {
            Err("the heap takes at least 2m; give a unit, as in -Xmx64m".into())
        }
        ("mx", Some(bytes)) => Ok(Size::MaxHeap(bytes)),
        ("ms", Some(bytes)) => Ok(Size::InitialHeap(bytes)),
        ("ss", Some(bytes)) => Ok(Size::Stack(bytes)),
        ("mx" | "ms" | "ss", None) => Err(format!("give a whole number with k, m or g, as in -X{kind}64m")),
        _ => Err("Rookery has -Xmx, -Xms and -Xss".into()),
    }
}

/// A decimal or hexadecimal number, and at most one letter for its unit.
fn bytes(text: &str) -> Option<u64> {
    let text = text.to_ascii_lowercase();
    let in_unit = |(unit, shift)| Some((text.strip_suffix(unit)?, shift));
    let (number, shift) =
        [('k', 10), ('m', 20), ('g', 30), ('t', 40)].into_iter().find_map(in_unit).unwrap_or((&text, 0));
    let (digits, radix) = number.strip_prefix("0x").map_or((number, 10), |digits| (digits, 16));
    u64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?.checked_mul(1 << shift)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::MachineOptions;

    #[test]
    fn sizes_are_read_as_hotspot_reads_them() {
        for text in ["ss2m", "ss2M", "ss2048k", "ss2097152", "ss0x200000", "ss0X2m"] {
            assert_eq!(parse(text), Ok(Size::Stack(2 << 20)), "{text}");
        }
        for text in
            ["", "s", "sé", "ss", "ssm", "ss2mb", "ss1.5m", "ss+2m", "ss-2m", "ss=2m", "ss99999999t", "mx512"]
        {
            assert!(parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn the_last_of_a_kind_reaches_the_machine() {
        let config = |words: &[&str]| MachineOptions::parse(words).unwrap().machine().unwrap().config;
        assert_eq!((config(&[]).stack_bytes, config(&[]).heap_bytes), (0, 0));
        assert_eq!(config(&["-Xss1m", "-Xss300k"]).stack_bytes, 300 << 10);
        assert_eq!(config(&["-Xss8g"]).stack_bytes, u32::MAX);
        assert_eq!(config(&["-Xmx1g", "--cores=5", "-Xmx8m"]).heap_bytes, 2 << 20);
    }
}
