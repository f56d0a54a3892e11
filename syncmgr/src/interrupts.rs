//! Whether a thread has been interrupted. Its flag is a transfer away, but most threads' is never set.

use crate::Manager;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::object::Ref;
use rookery_kernel::Board;

const WORDS: usize = 32;

pub struct Interrupts {
    /// The offset of `Thread.interrupted`.
    flag: u32,
    /// A bit for each thread whose flag may be set. Threads share bits, and none is ever cleared.
    expected: [u32; WORDS],
}

impl Interrupts {
    pub fn new(flag: u32) -> Interrupts {
        Interrupts { flag, expected: [0; WORDS] }
    }

    pub fn expect(&mut self, thread: Ref) {
        let (word, bit) = locate(thread);
        self.expected[word] |= bit;
    }
}

#[inline(always)]
fn locate(thread: Ref) -> (usize, u32) {
    let index = thread.0.wrapping_mul(0xCC9E_2D51) >> (32 - (32 * WORDS).ilog2());
    (index as usize / 32, 1 << (index % 32))
}

impl<B: Board> Manager<B> {
    #[inline(always)]
    pub(crate) fn is_interrupted(&mut self, thread: Ref) -> bool {
        let (word, bit) = locate(thread);
        self.interrupts.expected[word] & bit != 0 && self.read_flag(thread)
    }

    #[cold]
    fn read_flag(&mut self, thread: Ref) -> bool {
        self.read(Variable { object: thread, offset: self.interrupts.flag, kind: Kind::I8 }) != 0
    }
}
