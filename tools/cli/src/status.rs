//! Exit statuses that are Rookery's own, not the Java program's.

use rookery_jdmm::Fault;
use std::fmt;

pub const USAGE: u8 = 2;
pub const FOUND: u8 = 120;
pub const RACE: u8 = 121;
pub const BROKEN_RULE: u8 = 122;
pub const DEADLOCK: u8 = 123;
pub const TIMEOUT: u8 = 124;
pub const FAILURE: u8 = 125;

/// The status by which shells report a signal.
pub const fn signalled(signal: i32) -> u8 {
    128 + signal as u8
}

/// An error in the command line that the parser alone cannot see.
#[derive(Debug)]
pub struct Usage(pub String);

impl fmt::Display for Usage {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// The status with which `error` ends the command.
pub fn of(error: &anyhow::Error) -> u8 {
    if error.is::<Usage>() { USAGE } else { error.downcast_ref().map_or(FAILURE, of_fault) }
}

pub fn of_fault(fault: &Fault) -> u8 {
    if matches!(fault, Fault::Broken(_)) { BROKEN_RULE } else { FAILURE }
}
