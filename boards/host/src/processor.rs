//! One core's natively compiled firmware, which runs from command to command.

use crate::{CoroutineBus, Main, panics};
use corosensei::Coroutine;
use corosensei::stack::DefaultStack;
use rookery_abi::board::registers::Command;
use rookery_fabric::Memory;
use rookery_kernel::Driver;
use std::io;

const STACK_BYTES: usize = 512 << 10;

pub struct Processor(Coroutine<u32, (Command, u64), ()>);

impl Processor {
    /// # Safety
    /// `image` is laid out as the board contract says, and its boot block agrees with it and with `memory`.
    /// Both outlive the processor.
    pub unsafe fn new(memory: Memory, image: &[u64], main: Main) -> io::Result<Self> {
        let image = image.as_ptr().cast();
        Ok(Self(Coroutine::with_stack(DefaultStack::new(STACK_BYTES)?, move |yielder, _: u32| {
            // SAFETY: the yielder, the memory and the image all outlive this coroutine.
            let bus = || unsafe { CoroutineBus::new(yielder, memory, image) };
            let panic = panics::catch(|| main(Driver::boot(bus())));
            rookery_kernel::crash(&mut bus(), &panic.file, panic.line, &panic.message)
        })))
    }

    /// Completes the last command with `result`. Returns the next, and about how many instructions led to it.
    #[inline]
    pub fn resume(&mut self, result: u32) -> (Command, u64) {
        panics::as_firmware(|| self.0.resume(result)).as_yield().expect("firmware never returns")
    }
}
