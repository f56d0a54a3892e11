//! The interpreter of register code.
//!
//! Each instruction is written once, against a [`Cpu`](cpu::Cpu) whose *tier* says how far it may reach. The
//! fast tiers become handlers that tail-call one another with the machine's state in registers; they change
//! nothing before they are sure to succeed. What they cannot finish comes back here and runs in full.

mod cpu;
mod dispatch;
mod frame;
mod instructions;
mod reach;
mod unwind;

use crate::Worker;
use dispatch::Stop;
pub use frame::{Arguments, Frame, Link};
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// What a unit of fuel and a full instruction cost, for a board that cannot count.
const INSTRUCTIONS_PER_FUEL: u32 = 60;
const INSTRUCTIONS_PER_STOP: u32 = 80;

/// How an instruction ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Then {
    Next,
    /// It has moved the `Cpu` to a safepoint, which costs fuel.
    Jump,
    /// It has moved the `Cpu` back to a caller.
    Return,
    /// It must run again.
    Retry,
    /// The thread goes on to the next instruction in its next turn.
    Yield,
    /// The thread goes on to the next instruction when its reply comes.
    Block,
    End,
}

/// Why an instruction did not complete.
#[derive(Clone, Copy)]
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

/// Why a thread's turn is over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    Preempted,
    Blocked,
    Ended,
}

impl<B: Board> Worker<B> {
    pub(crate) fn interpret(&mut self) -> Pause {
        loop {
            let fuel = self.fuel;
            let stop = self.run_fast();
            let burnt = (fuel - self.fuel) as u32;
            self.thread.branches.update(|branches| branches.wrapping_add(burnt));
            self.board.estimate(burnt * INSTRUCTIONS_PER_FUEL + INSTRUCTIONS_PER_STOP);
            if stop == Stop::OutOfFuel {
                return Pause::Preempted;
            }
            match self.run_in_full() {
                Ok(Then::Yield) => {
                    self.fuel = 0;
                    return Pause::Preempted;
                }
                Ok(Then::Block) => return Pause::Blocked,
                Ok(Then::End) if self.return_to_spilled() => {}
                Ok(Then::End) => return Pause::Ended,
                // A loop may have no branch but one that keeps missing.
                Ok(Then::Jump) if self.fuel <= 0 => return Pause::Preempted,
                Ok(Then::Jump) => self.fuel -= 1,
                Ok(_) => {}
                Err(raise) => self.raise(raise),
            }
        }
    }

    /// The running thread's top frame.
    #[inline(always)]
    pub(crate) fn frame(&self) -> Frame {
        self.thread.top_frame(self.memory)
    }
}
