//! What runs a core from one command to the next.

use crate::image::Image;
use crate::interpreter::{Exit, interpret};
use crate::memory::Core;

pub trait Engine {
    /// As [`interpret`], except that it may go on for some jumps after `fuel` is used up.
    fn run(&mut self, core: &mut Core, fuel: &mut i64) -> Exit;
}

impl Engine for Image {
    fn run(&mut self, core: &mut Core, fuel: &mut i64) -> Exit {
        interpret(core, self, fuel, &mut ())
    }
}

/// The quickest engine that this host allows.
pub fn quickest(image: Image, scratchpad_bytes: u32) -> Box<dyn Engine> {
    #[cfg(target_arch = "x86_64")]
    let image = match crate::x86::Translator::new(image, scratchpad_bytes) {
        Ok(translator) => return Box::new(translator),
        Err(image) => image,
    };
    let _ = scratchpad_bytes;
    Box::new(image)
}
