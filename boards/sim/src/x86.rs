//! The quick engine, for x86-64 hosts. It interprets code until that is hot, and then translates the
//! path that it took. The image never changes, so one translation serves every core for good.
//!
//! Translated code handles only what succeeds. It leaves commands and faults to the interpreter.

#![expect(clippy::useless_conversion, reason = "`dynasm!` converts the number of each register")]

mod arithmetic;
mod code;
mod emitter;
mod profile;
mod trace;

use crate::engine::Engine;
use crate::image::Image;
use crate::instruction::Instruction;
use crate::interpreter::{Exit, Probe, interpret};
use crate::journal::Journal;
use crate::memory::Core;
use code::Code;
use profile::Profile;
use std::io;
use trace::{MOST_INSTRUCTIONS, Target};

pub struct Translator {
    plain: Translation,
    journalling: Translation,
}

impl Translator {
    /// Fails where the system allows no code to be made at run time.
    pub fn new(image: &Image, scratchpad_bytes: u32) -> io::Result<Self> {
        let translation = |journals| -> io::Result<_> {
            let target = Target { scratchpad_bytes, journals };
            Ok(Translation { profile: Profile::new(image.code_words()), code: Code::new(image)?, target })
        };
        Ok(Self { plain: translation(false)?, journalling: translation(true)? })
    }
}

impl Engine for Translator {
    fn run(&mut self, core: &mut Core, image: &mut Image, fuel: &mut i64) -> Exit {
        self.plain.run(core, image, fuel, None)
    }

    fn run_journalled(
        &mut self,
        core: &mut Core,
        image: &mut Image,
        fuel: &mut i64,
        journal: &mut Journal,
    ) -> Exit {
        self.journalling.run(core, image, fuel, Some(journal))
    }
}

struct Translation {
    profile: Profile,
    code: Code,
    target: Target,
}

impl Translation {
    #[inline(always)]
    fn run(
        &mut self,
        core: &mut Core,
        image: &mut Image,
        fuel: &mut i64,
        mut journal: Option<&mut Journal>,
    ) -> Exit {
        assert!(
            core.scratchpad.len() == self.target.scratchpad_bytes as usize
                && journal.is_some() == self.target.journals
        );
        loop {
            let pc = core.state.pc;
            if !self.code.has(pc) && self.profile.becomes_hot(pc) {
                let trace = trace::translate(pc, image, &self.profile, &self.code, self.target);
                self.code.install(pc, trace);
            }
            if !self.code.has(pc) || self.enter(core, fuel, journal.as_deref_mut()) {
                let mut until_jump = 0;
                let exit = interpret(
                    core,
                    image,
                    &mut until_jump,
                    &mut Both(&mut self.profile, journal.as_deref_mut()),
                );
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

    /// As [`Code::run`].
    #[inline(always)]
    fn enter(&mut self, core: &mut Core, fuel: &mut i64, journal: Option<&mut Journal>) -> bool {
        // SAFETY: `run` has checked that the traces are for this scratchpad, and keep a journal only if there is
        // one. That has room for all the instructions that the fuel allows, and traces fill it in order.
        unsafe {
            let Some(Journal(entries)) = journal else { return self.code.run(core, fuel) };
            entries.reserve((*fuel).max(0) as usize + MOST_INSTRUCTIONS);
            core.state.journal = entries.as_mut_ptr().add(entries.len());
            let needs_interpreter = self.code.run(core, fuel);
            entries.set_len(core.state.journal.offset_from_unsigned(entries.as_ptr()));
            needs_interpreter
        }
    }
}

struct Both<'a>(&'a mut Profile, Option<&'a mut Journal>);

impl Probe for Both<'_> {
    fn execute(&mut self, pc: u32, _: Instruction) {
        self.0.note_run(pc);
    }

    fn load(&mut self, pc: u32, address: u32) {
        self.0.note_access(pc, address);
    }

    fn store(&mut self, pc: u32, address: u32, old: &[u8]) {
        self.0.note_access(pc, address);
        self.1.iter_mut().for_each(|journal| journal.store(pc, address, old));
    }

    fn jump(&mut self, pc: u32, _: Instruction) {
        self.0.note_jump(pc);
    }
}
