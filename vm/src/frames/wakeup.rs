//! What is left of an instruction while its thread is blocked.

use rookery_abi::message::event::Activity;
use rookery_abi::object::Ref;

/// What is left to do before a thread runs again.
#[derive(Clone, Copy, Default)]
pub struct Wakeup {
    /// Where it goes on; 0 for where it is.
    pub code: u32,
    /// The register for the reply, and whether that is 64 bits.
    pub result: Option<(u16, bool)>,
    /// The monitor that the reply grants, or null.
    pub monitor: Ref,
    /// What the thread waits for; `Running` if nothing.
    pub activity: Activity,
    pub acquires: bool,
    pub is_soon: bool,
}

impl Wakeup {
    pub fn value(dst: u16, wide: bool) -> Wakeup {
        Wakeup { result: Some((dst, wide)), ..Wakeup::default() }
    }

    pub fn acquiring(self) -> Wakeup {
        Wakeup { acquires: true, ..self }
    }

    pub fn owning(self, monitor: Ref) -> Wakeup {
        Wakeup { monitor, ..self }
    }

    /// The reply usually takes one round trip, so the core had better wait than start on another thread.
    pub fn soon(self) -> Wakeup {
        Wakeup { is_soon: true, ..self }
    }

    pub fn going_on_at(self, code: u32) -> Wakeup {
        Wakeup { code, ..self }
    }
}
