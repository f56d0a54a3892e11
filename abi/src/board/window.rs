//! How a core lends the host a part of its scratchpad, for one request and its reply.

use crate::counters::Counter;
use crate::files::MAX_MESSAGE_BYTES;
use bytemuck::{Pod, Zeroable};

/// The offset of the word to which the host writes a window's ticket, once the reply is whole. Only the host
/// writes it, so a serial link may do so twice.
pub const ANSWERED: u32 = Counter::HostRequests as u32 * 8;

/// The one piece that a core writes to [`super::console::Channel::Requests`].
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Window {
    /// Of the word that takes the reply's length. The request follows it, and the reply takes its place.
    pub offset: u32,
    pub request_bytes: u32,
    /// The longest reply.
    pub room: u32,
    pub ticket: u32,
}

impl Window {
    /// `None` unless the piece describes aligned words of a scratchpad of this size.
    pub fn parse(piece: &[u8], scratchpad_bytes: u32) -> Option<Window> {
        let window: Window = bytemuck::try_pod_read_unaligned(piece).ok()?;
        let end = window.offset.checked_add(4)?.checked_add(window.bytes())?;
        (window.offset.is_multiple_of(4)
            && window.bytes() as usize <= MAX_MESSAGE_BYTES
            && end <= scratchpad_bytes)
            .then_some(window)
    }

    /// What the request and the reply need.
    pub fn bytes(&self) -> u32 {
        self.request_bytes.max(self.room)
    }
}

#[test]
fn a_window_lies_within_the_scratchpad() {
    let fits = |words: &[u32]| Window::parse(bytemuck::cast_slice(words), 0x10000).is_some();
    assert!(fits(&[0xFFF0, 12, 8, 1]) && fits(&[0, 0, MAX_MESSAGE_BYTES as u32, 0]));
    for words in [
        &[0xFFF0, 13, 8, 1][..],
        &[0xFFF0, 8, 13, 1],
        &[2, 8, 8, 1],
        &[!3, 8, 8, 1],
        &[0, 9000, 8, 1],
        &[0, 8, 8],
    ] {
        assert!(!fits(words), "{words:?}");
    }
}
