//! Catches firmware's panics, with their source line, and leaves all others alone.

use std::cell::Cell;
use std::convert::Infallible;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

pub struct Panic {
    pub file: String,
    pub line: u32,
    pub message: String,
}

thread_local! {
    static IN_FIRMWARE: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: Cell<Option<Panic>> = const { Cell::new(None) };
}

/// Marks the time during which this thread runs a core.
#[inline]
pub fn as_firmware<T>(turn: impl FnOnce() -> T) -> T {
    IN_FIRMWARE.set(true);
    let result = turn();
    IN_FIRMWARE.set(false);
    result
}

/// Runs firmware until it panics.
pub fn catch(firmware: impl FnOnce() -> Infallible) -> Panic {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);
    let Err(payload) = panic::catch_unwind(AssertUnwindSafe(firmware));
    // An unwind that passed no hook is the coroutine being dropped.
    CAUGHT.take().unwrap_or_else(|| panic::resume_unwind(payload))
}

fn install_hook() {
    let previous = panic::take_hook();
    panic::set_hook(Box::new(move |info| match info.location() {
        Some(location) if IN_FIRMWARE.get() => CAUGHT.set(Some(Panic {
            file: location.file().into(),
            line: location.line(),
            message: info.payload_as_str().unwrap_or_default().into(),
        })),
        _ => previous(info),
    }));
}
