//! The record that a core leaves when its firmware panics.

use crate::Bus;
use core::fmt::{self, Display, Write};
use rookery_abi::board::console::{Channel, CrashRecord};

const TEXT_BYTES: usize = 400;
const EXIT_STATUS: u8 = 125;

/// Text that is cut short when it does not fit.
#[derive(Default)]
pub(crate) struct Clipped(pub heapless::String<TEXT_BYTES>);

impl Clipped {
    pub fn of(text: impl Display) -> Self {
        let mut clipped = Self::default();
        // An error only says that the rest was dropped.
        let _ = write!(clipped, "{text}");
        clipped
    }
}

impl Write for Clipped {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| self.0.push(character)).map_err(|_| fmt::Error)
    }
}

/// Sends the host a crash record and stops the machine.
pub fn crash(bus: &mut impl Bus, file: &str, line: u32, message: impl Display) -> ! {
    let (file, message) = (Clipped::of(file), Clipped::of(message));
    let mut buffer = [0; 2 * TEXT_BYTES + 16];
    if let Ok(record) =
        postcard::to_slice(&CrashRecord { file: &file.0, line, message: &message.0 }, &mut buffer)
    {
        bus.write(Channel::Crash, record, true);
    }
    bus.exit(EXIT_STATUS)
}
