//! How an instruction, and a thread's turn, can end.

use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;

/// How an instruction ends.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Then {
    Next,
    /// It has moved the engine to a safepoint, which costs fuel.
    Jump,
    /// It has moved the engine back to a caller.
    Return,
    /// It must run again.
    Retry,
    /// The thread goes on to the next instruction in its next turn.
    Yield,
    /// The thread goes on to the next instruction when its reply comes.
    Block,
    End,
}

/// Why an instruction did not complete. With a narrower tag, a [`Ran`] would be copied byte by byte.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Raise {
    /// It is beyond this tier.
    Miss,
    Call(Hook, [u32; 2]),
    Throw(Ref),
}

impl From<Hook> for Raise {
    #[inline(always)]
    fn from(hook: Hook) -> Raise {
        Raise::Call(hook, [0; 2])
    }
}

/// The end of an instruction that has run in full.
pub type Ran = Result<Then, Raise>;

/// Why a thread's turn is over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    Preempted,
    Blocked,
    Ended,
}

#[inline(always)]
pub fn non_null(object: Ref) -> Result<Ref, Raise> {
    if object.is_null() { Err(Hook::NullPointer.into()) } else { Ok(object) }
}
