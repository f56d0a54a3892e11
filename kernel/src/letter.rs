//! The memory in which a request goes to the host, and its reply comes back.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::slice;
use rookery_abi::files::MAX_MESSAGE_BYTES;

/// Room on the stack for a [`Letter`]. It costs nothing to make.
pub struct Paper(MaybeUninit<[u32; 1 + MAX_MESSAGE_BYTES / 4]>);

impl Paper {
    #[inline(always)]
    #[expect(clippy::new_without_default)]
    pub const fn new() -> Paper {
        Paper(MaybeUninit::uninit())
    }

    pub(crate) fn start(&mut self) -> *mut u32 {
        self.0.as_mut_ptr().cast()
    }
}

/// A word for the reply's length, and then the request or the reply.
pub struct Letter<'a> {
    start: *mut u32,
    bytes: usize,
    paper: PhantomData<&'a mut Paper>,
}

impl<'a> Letter<'a> {
    /// # Safety
    /// `start` is that of as much memory as a [`Paper`] has, which only the letter and the host use during `'a`.
    pub(crate) unsafe fn new(start: *mut u32, bytes: usize) -> Self {
        assert!(bytes <= MAX_MESSAGE_BYTES);
        // SAFETY: so these words lie within it.
        unsafe { start.write_bytes(0, 1 + bytes.div_ceil(4)) };
        // The host writes there, which the compiler must not rule out.
        Letter { start: core::hint::black_box(start), bytes, paper: PhantomData }
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: `new` has zeroed them, and the host writes only while `ask_host` holds the letter.
        unsafe { slice::from_raw_parts_mut(self.start.add(1).cast(), self.bytes) }
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes
    }

    pub(crate) fn address(&self) -> usize {
        self.start.addr()
    }

    pub(crate) fn into_reply(self) -> &'a [u8] {
        // SAFETY: as in `bytes`; the host has finished.
        unsafe {
            slice::from_raw_parts(
                self.start.add(1).cast(),
                self.bytes.min(self.start.read_volatile() as usize),
            )
        }
    }
}
