//! The quick engine, for x86-64 hosts. It interprets code until that is hot, and then translates the
//! path that it took. The image never changes, so one translation serves every core for good.
//!
//! Translated code handles only what succeeds. It leaves commands and faults to the interpreter.

mod arithmetic;
mod code;
mod emitter;
mod profile;
mod trace;

use crate::engine::Engine;
use crate::image::Image;
use crate::interpreter::{Exit, interpret};
use crate::memory::Core;
use code::Code;
use profile::Profile;

pub struct Translator {
    profile: Profile,
    code: Code,
    scratchpad_bytes: u32,
}

impl Translator {
    /// Fails where the system allows no code to be made at run time.
    pub fn new(image: &Image, scratchpad_bytes: u32) -> std::io::Result<Self> {
        Ok(Self { profile: Profile::new(image.code_words()), code: Code::new(image)?, scratchpad_bytes })
    }
}

impl Engine for Translator {
    fn run(&mut self, core: &mut Core, image: &mut Image, fuel: &mut i64) -> Exit {
        assert_eq!(core.scratchpad.len(), self.scratchpad_bytes as usize);
        loop {
            let pc = core.state.pc;
            if !self.code.has(pc) && self.profile.becomes_hot(pc) {
                let trace = trace::translate(pc, image, &self.profile, &self.code, self.scratchpad_bytes);
                self.code.install(pc, trace);
            }
            // SAFETY: every trace checks its accesses against a scratchpad of this size.
            let needs_interpreter = !self.code.has(pc) || unsafe { self.code.run(core, fuel) };
            if needs_interpreter {
                let mut until_jump = 0;
                let exit = interpret(core, image, &mut until_jump, &mut self.profile);
                *fuel += until_jump;
                if exit != Exit::OutOfFuel {
                    return exit;
                }
            }
            if *fuel < 0 {
                return Exit::OutOfFuel;
            }
        }
    }
}
