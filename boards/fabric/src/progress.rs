//! How far an attempt at a command got.

use crate::Stop;

pub enum Progress {
    Done(u32),
    /// The command is to be tried again at this time, or when the core is woken.
    Until(u64),
    Stop(Stop),
}
