//! Parsers for options' values.

use clap::builder::{PathBufValueParser, TypedValueParser};
use encoding_rs::Encoding;
use rookery_abi::config::{MAX_SCRATCHPAD_BYTES, MIN_SCRATCHPAD_BYTES};
use rookery_boards::Sandbox;
use std::sync::Arc;
use std::time::Duration;

const PAGE_BYTES: u32 = 4096;
const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

pub fn scratchpad_size(text: &str) -> Result<u32, String> {
    let upper = text.to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let shift = match unit {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let (Ok(number), Some(shift)) = (number.trim().parse::<f64>(), shift) else {
        return Err("give a size such as 768K or 4M".into());
    };
    let bytes = (number * f64::from(1 << shift)) as u32;
    if !(MIN_SCRATCHPAD_BYTES..=MAX_SCRATCHPAD_BYTES).contains(&bytes) {
        let (least, most) = (size_name(MIN_SCRATCHPAD_BYTES.into()), size_name(MAX_SCRATCHPAD_BYTES.into()));
        return Err(format!("each core's scratchpad is from {least} to {most}"));
    }
    Ok(bytes - bytes % PAGE_BYTES)
}

/// A size as `--memory` takes it.
pub fn size_name(bytes: u64) -> String {
    match bytes.trailing_zeros() {
        30.. => format!("{}G", bytes >> 30),
        20.. => format!("{}M", bytes >> 20),
        _ => format!("{}K", bytes >> 10),
    }
}

pub fn sandbox() -> impl TypedValueParser<Value = Arc<Sandbox>> {
    PathBufValueParser::new().try_map(|folder| {
        Sandbox::open(&folder).map(Arc::new).map_err(|error| format!("give a folder that exists: {error}"))
    })
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let positive = duration.filter(|duration| !duration.is_zero());
    positive.map(|duration| duration.min(CENTURY)).ok_or_else(|| "give a number of seconds above 0".into())
}

pub fn seconds_or_zero(text: &str) -> Result<Duration, String> {
    if text.parse() == Ok(0.0) {
        Ok(Duration::ZERO)
    } else {
        seconds(text).map_err(|_| "give a number of seconds".into())
    }
}

pub fn property(text: &str) -> Result<String, String> {
    Ok(if text.contains('=') { text.into() } else { format!("{text}=") })
}

pub fn assertion_scope(text: &str) -> Result<String, String> {
    text.starts_with(['+', '-']).then(|| text.into()).ok_or_else(|| "write -ea:NAME or -da:NAME".into())
}

pub fn source_version(text: &str) -> Result<u32, String> {
    let version = text.strip_prefix("1.").unwrap_or(text).parse().ok();
    let [oldest, .., newest] = rookery_builder::RELEASES;
    // Every JDK will do for the oldest, and the lack of one is explained later.
    let last = match version {
        Some(7..) if version <= Some(oldest) => oldest,
        _ => crate::jdk::Jdk::find().map_or(newest, |jdk| jdk.release()),
    };
    let refusal = || format!("Rookery runs Java 7 to {last} with this JDK");
    version.filter(|version| (7..=last).contains(version)).ok_or_else(refusal)
}

pub fn encoding(name: &str) -> Result<&'static Encoding, String> {
    let found = Encoding::for_label_no_replacement(name.as_bytes());
    found.ok_or_else(|| "give a name such as windows-1252, iso-8859-2 or shift_jis".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_the_usual_suffixes() {
        for text in ["2M", "2m", "2MiB", "2 MB", "2048k", "2097152", "2097153"] {
            assert_eq!(scratchpad_size(text), Ok(2 << 20), "{text}");
        }
        assert_eq!(scratchpad_size("1.5M"), Ok(1536 << 10));
        for text in ["", "M", "2X", "-2M", "17M", "1G", "4", "99999999999999999999G", "nan", "2é"] {
            assert!(scratchpad_size(text).is_err(), "{text}");
        }
    }
}
