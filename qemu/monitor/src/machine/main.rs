//! Runs each hart's firmware in user mode behind its own page table, and hands the fabric the commands
//! that trap.
#![no_std]
#![no_main]

extern crate alloc;

mod hart;
mod link;
mod paging;
mod runtime;

use alloc::boxed::Box;
use core::slice;
use hart::Frame;
use link::Link;
use paging::AddressSpaces;
use rookery_abi::board::console::{Fault, FaultKind};
use rookery_abi::board::map;
use rookery_abi::board::registers::Command;
use rookery_abi::counters::COUNTER_BYTES;
use rookery_fabric::{Fabric, Memory, Next, Settings, Stop};
use rookery_monitor::layout::{self, Layout};
use rookery_monitor::protocol::Request;

/// All of the monitor's state. Only the one hart that is awake uses it.
struct Monitor {
    settings: Settings,
    layout: Layout,
    fabric: Fabric,
    link: Link,
}

/// Runs on hart 0 after reset, and returns the frame of the first core to run.
extern "C" fn boot() -> *mut Frame {
    let mut link = Link::open();
    let setup = link.boot();
    let settings = setup.settings;
    let layout = Layout { cores: settings.cores, image_bytes: setup.image_bytes };
    runtime::start_heap(layout);
    hart::await_others(settings.cores);

    let monitor = Box::leak(Box::<Monitor>::new_uninit());
    let mut spaces = AddressSpaces::new(layout);
    let memory = |core| {
        let scratchpad = scratchpad(layout, &settings, core);
        let space = spaces.create(core, scratchpad, settings.scratchpad_bytes);
        let home = (core < setup.resident_cores).then_some(core);
        // SAFETY: every other hart is asleep, and no other reference to a frame exists.
        unsafe { &mut *hart::frame(core) }.prepare(core, home, space.satp, monitor.as_mut_ptr());
        Memory { scratchpad: scratchpad as *mut u8, parameters: space.parameters as *const _ }
    };
    // SAFETY: the layout gives each core its own memory for good, and no core runs while the monitor does.
    let fabric = unsafe { Fabric::new(settings, memory) };
    let monitor = monitor.write(Monitor { settings, layout, fabric, link });
    match monitor.fabric.start(&mut monitor.link) {
        Next::Run { core, .. } => hart::frame(core),
        Next::Stop(stop) => monitor.finish(stop),
    }
}

/// Runs on every trap from firmware, and returns the frame of the core that goes on.
extern "C" fn trap(frame: *mut Frame, instructions: u32) -> *mut Frame {
    // SAFETY: the frame is this hart's, `boot` gave it the monitor, and every other hart is asleep.
    let (frame, monitor) = unsafe { (&mut *frame, &mut *(*frame).monitor) };
    let Some(command) = decode_command(frame) else { monitor.finish(Stop::Fault(frame.fault())) };
    match monitor.fabric.issue(command, instructions.into(), &mut monitor.link) {
        Next::Run { core, result } => {
            let next = hart::frame(core);
            // SAFETY: `frame` is not used again, so this is the only reference to a frame.
            unsafe { &mut *next }.complete_load(result);
            next
        }
        Next::Stop(Stop::Fault(fault)) if fault.kind == FaultKind::Command => {
            // SAFETY: as above.
            let pc = unsafe { &*hart::frame(fault.core) }.pc;
            monitor.finish(Stop::Fault(Fault { pc, ..fault }))
        }
        Next::Stop(stop) => monitor.finish(stop),
    }
}

/// Recognises a word load from a command register. Decoding is cheaper in QEMU than reading the cause.
fn decode_command(frame: &mut Frame) -> Option<Command> {
    const LOAD_WORD_MASK: u32 = 0x707F;
    const LOAD_WORD: u32 = 0x2003;
    if !(map::IMAGE..map::BOOT_BLOCK).contains(&frame.pc) || !frame.pc.is_multiple_of(4) {
        return None;
    }
    // SAFETY: the address is aligned and inside the image.
    let instruction = unsafe { *((frame.pc - map::IMAGE + layout::IMAGE) as *const u32) };
    let base = frame.registers[(instruction >> 15 & 31) as usize];
    let offset = base.wrapping_add_signed(instruction as i32 >> 20).wrapping_sub(map::COMMANDS);
    if instruction & LOAD_WORD_MASK != LOAD_WORD || !offset.is_multiple_of(4) {
        return None;
    }
    frame.loading = Some((instruction >> 7 & 31) as u8);
    Command::from_number(offset / 4)
}

fn scratchpad(layout: Layout, settings: &Settings, core: u32) -> u32 {
    layout.scratchpads() + core * settings.scratchpad_bytes
}

impl Monitor {
    fn finish(&mut self, stop: Stop) -> ! {
        for core in 0..self.settings.cores {
            let start = scratchpad(self.layout, &self.settings, core) as *const u8;
            // SAFETY: a scratchpad starts with its counters, and no core will run again.
            let counters = unsafe { slice::from_raw_parts(start, COUNTER_BYTES as usize) };
            self.link.send(&Request::Core { statistics: self.fabric.statistics(core), counters });
        }
        self.link.send(&Request::Stopped { stop, cycles: self.fabric.cycles() });
        self.link.flush();
        semihosting::process::exit(0)
    }
}
