//! What the monitor and the host say to each other over QEMU's standard input and output.
//!
//! The monitor speaks first. Each [`Request`] is two little-endian bytes of length and then postcard's
//! encoding. Words in replies are little-endian too.

use rookery_fabric::{Settings, Statistics, Stop};
use serde::{Deserialize, Serialize};

pub const MAX_REQUEST_BYTES: usize = 1024;
/// The image and long replies are written and read in pieces that a pipe never splits. The monitor then runs the same
/// instructions every time, and so QEMU pauses harts at the same places.
pub const PIECE_BYTES: usize = 4096;
/// The size to which an encoded [`Setup`] is padded.
pub const SETUP_BYTES: usize = 128;

#[derive(Serialize, Deserialize)]
pub struct Setup {
    pub settings: Settings,
    pub image_bytes: u32,
    /// Cores below this number run on their own harts only, and the rest on whichever hart is awake.
    pub resident_cores: u32,
}

#[derive(Serialize, Deserialize)]
pub enum Request<'a> {
    /// The reply is a [`Setup`] and then the image.
    Boot,
    Write {
        core: u32,
        channel: u32,
        bytes: &'a [u8],
    },
    /// The reply is the command's result as a word, and then any bytes.
    Read {
        length: u32,
        idle_cycles: u64,
    },
    /// A core's request follows, as it is. The reply is a word, and then that many bytes in pieces.
    Answer {
        request_bytes: u32,
        room: u32,
    },
    /// The reply is a word: the number of a `Notice` for every core, or all ones.
    Heartbeat {
        cycles: u64,
    },
    /// Sent for each core in turn once the machine has stopped.
    Core {
        statistics: Statistics,
        counters: &'a [u8],
    },
    /// The last request.
    Stopped {
        stop: Stop,
        cycles: u64,
    },
}
