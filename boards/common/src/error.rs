//! Why a run could not be made or completed, on any board.

use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Settings(String),
    #[error("the firmware is damaged: {0}")]
    Firmware(String),
    /// One of the caller's streams refused what the machine wrote.
    #[error("cannot write {what}")]
    Sink { what: &'static str, source: io::Error },
}
