//! What runs a core when each instruction is a cycle.

use crate::image::Image;
use crate::interpreter::{Exit, interpret};
use crate::journal::Journal;
use crate::memory::Core;

pub trait Engine {
    /// As [`interpret`], except that it may go on for some jumps after `fuel` is used up. The image and the
    /// size of the scratchpad are the same in every call.
    fn run(&mut self, core: &mut Core, image: &mut Image, fuel: &mut i64) -> Exit;

    /// The same, noting what it overwrites.
    fn run_journalled(
        &mut self,
        core: &mut Core,
        image: &mut Image,
        fuel: &mut i64,
        journal: &mut Journal,
    ) -> Exit {
        interpret(core, image, fuel, journal)
    }
}

pub struct Interpreter;

impl Engine for Interpreter {
    fn run(&mut self, core: &mut Core, image: &mut Image, fuel: &mut i64) -> Exit {
        interpret(core, image, fuel, &mut ())
    }
}

/// The quickest engine that this host allows.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub fn quickest(image: &Image, scratchpad_bytes: u32) -> Box<dyn Engine> {
    #[cfg(target_arch = "x86_64")]
    if let Ok(translator) = crate::x86::Translator::new(image, scratchpad_bytes) {
        return Box::new(translator);
    }
    Box::new(Interpreter)
}
