//! The overlays in `java/`, compiled.

/// Each class's internal name, such as `java/lang/Class`, and its class file, in order of name.
pub static OVERLAYS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/overlays.rs"));
