//! What travels between cores and the host.

use serde::{Deserialize, Serialize};

/// Marks a piece that the same core's next piece continues. The host joins them into one write.
pub const MORE: u32 = 0x80;

numbered! {
    pub enum Channel {
        Output = 0,
        Error = 1,
        /// Records for the host tools.
        Records = 2,
        /// One unframed defmt message.
        Log = 3,
        /// A [`CrashRecord`] in postcard's encoding. The core exits next.
        Crash = 4,
        /// A [`Level`] byte and then text, from firmware that was compiled for the host.
        TextLog = 5,
        /// A [`super::window::Window`] that holds a request for the host.
        Requests = 6,
    }
}

numbered! {
    /// How much a log message matters, most first.
    #[derive(PartialOrd, Ord, Serialize, Deserialize)]
    pub enum Level {
        Error = 0,
        Warn = 1,
        Info = 2,
        Debug = 3,
        Trace = 4,
    }
}

/// Where and why firmware panicked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CrashRecord<'a> {
    pub file: &'a str,
    pub line: u32,
    pub message: &'a str,
}

numbered! {
    /// What a core did that the board forbids.
    #[derive(Serialize, Deserialize)]
    pub enum FaultKind {
        Fetch = 0,
        Load = 1,
        Store = 2,
        Instruction = 3,
        /// A command whose parameters are out of range.
        Command = 4,
    }
}

/// A forbidden act. It stops every core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fault {
    pub core: u32,
    pub kind: FaultKind,
    /// The instruction's address, or 0 if the board cannot tell.
    pub pc: u32,
    /// The address that was accessed.
    pub address: u32,
}
