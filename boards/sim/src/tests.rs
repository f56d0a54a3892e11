//! Holds the quickest engine to the interpreter, on random code. The contract's trials and the Java
//! programs hold it to QEMU.

use crate::engine::{Engine, Interpreter, quickest};
use crate::image::Image;
use crate::interpreter::Exit;
use crate::journal::Journal;
use crate::memory::{Cores, PARAMETER_BYTES};
use fastrand::Rng;
use rookery_abi::board::console::FaultKind;
use rookery_abi::board::map;

const WORDS: u32 = 48;
const SCRATCHPAD_BYTES: u32 = map::PAGE_BYTES;

/// An instruction that jumps only forwards, if at all. One in a hundred is any word whatever.
fn random_instruction(random: &mut Rng) -> u32 {
    let registers = random.u32(..) & 0x01FF_8F80;
    let (function, near) = (random.u32(..8) << 12, random.u32(..8));
    let alternative = if matches!(function >> 12, 0 | 5) { random.u32(..2) << 30 } else { 0 };
    let (without_rd, without_rs2) = (registers & !0xF80, registers & 0xF_FFFF);
    match random.u32(..100) {
        0 => random.u32(..) & !0x40,
        1..25 => 0x33 | registers | function | alternative,
        25..40 => 0x33 | registers | function | 1 << 25,
        40..60 if function & 0x3000 == 0x1000 => 0x13 | registers | function | alternative,
        40..60 => 0x13 | registers | function | random.u32(..) << 25,
        60..64 => [0x17, 0x37][random.usize(..2)] | random.u32(..) << 7,
        64..76 => 0x03 | without_rs2 | [0, 1, 2, 4, 5][random.usize(..5)] << 12 | near << 20,
        76..84 => 0x23 | without_rd | random.u32(..3) << 12 | near << 7,
        84..96 => 0x63 | without_rd | [0, 1, 4, 5, 6, 7][random.usize(..6)] << 12 | random.u32(1..8) << 9,
        96..98 => 0x6F | registers & 0xF80 | random.u32(1..8) << 22,
        _ => 0x67 | without_rs2 | near << 20,
    }
}

/// Mostly a valid address, often at an edge of its region, or else a number that arithmetic treats specially.
fn random_value(random: &mut Rng) -> u32 {
    let regions = [
        (map::SCRATCHPAD, SCRATCHPAD_BYTES),
        (map::IMAGE, map::PAGE_BYTES),
        (map::PARAMETERS, PARAMETER_BYTES as u32),
        (map::COMMANDS, 44),
    ];
    let (start, bytes) = regions[random.usize(..12).saturating_sub(8)];
    match random.u32(..16) {
        0 => random.u32(..),
        1..4 => [0, 1, u32::MAX, 1 << 31, 31, 32][random.usize(..6)],
        4 => start - random.u32(..8),
        5 => start + bytes - random.u32(..12),
        _ => start + random.u32(..bytes),
    }
}

#[test]
fn the_engines_agree_on_random_code() {
    let mut instructions = 0;
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let mut bytes: Vec<_> =
            (0..WORDS).flat_map(|_| random_instruction(&mut random).to_le_bytes()).collect();
        bytes.resize_with(map::PAGE_BYTES as usize, || random.u8(..));
        let mut image = Image::new(bytes);
        let mut engines = [Box::new(Interpreter) as Box<dyn Engine>, quickest(&image, SCRATCHPAD_BYTES)];
        let mut cores = Cores::new(2, SCRATCHPAD_BYTES).unwrap();
        for _ in 0..1000 {
            let pc = map::IMAGE + 4 * random.u32(..WORDS);
            let registers: [u32; 31] = std::array::from_fn(|_| random_value(&mut random));
            let [expected, found] = [0, 1].map(|number| {
                let (mut core, mut fuel) = (cores.core(number), 100_000);
                core.state.pc = pc;
                core.state.registers[1..32].copy_from_slice(&registers);
                let (before, mut journal) =
                    ((core.state.clone(), core.scratchpad.to_vec()), Journal::default());
                let tried = engines[number as usize].run_journalled(
                    &mut core,
                    &mut image,
                    &mut fuel.clone(),
                    &mut journal,
                );
                journal.undo(core.scratchpad);
                assert!(core.scratchpad == before.1, "seed {seed}");
                *core.state = before.0;
                let exit = engines[number as usize].run(&mut core, &mut image, &mut fuel);
                assert_eq!(tried, exit, "seed {seed}");
                let state = (core.state.pc, core.state.registers[..32].to_vec(), core.state.parameters);
                (exit, fuel, state, core.scratchpad.to_vec())
            });
            if expected.0 == Exit::OutOfFuel {
                assert_eq!(found.0, Exit::OutOfFuel, "seed {seed}");
                break;
            }
            assert!(
                expected == found,
                "seed {seed}, from {pc:#x}: {:x?}, not {:x?}",
                (found.0, found.1, found.2),
                (expected.0, expected.1, expected.2)
            );
            instructions += 100_000 - expected.1;
        }
    }
    assert!(instructions > 2_000_000, "{instructions}");
}

#[test]
fn an_endless_loop_runs_out_of_fuel() {
    // `j .`, and `auipc t0, 0; jr t0`.
    for code in [[0x6F_u32, 0], [0x297, 0x2_8067]] {
        let mut image = Image::new(code.map(u32::to_le_bytes).concat());
        let mut engine = quickest(&image, SCRATCHPAD_BYTES);
        let mut cores = Cores::new(1, SCRATCHPAD_BYTES).unwrap();
        assert_eq!(engine.run(&mut cores.core(0), &mut image, &mut 10_000), Exit::OutOfFuel);
    }
}

#[test]
fn only_the_image_is_executed() {
    let nop = 0x13_u32.to_le_bytes();
    let mut image = Image::new([nop; map::PAGE_BYTES as usize / 4].concat());
    let mut engine = quickest(&image, SCRATCHPAD_BYTES);
    let exit = engine.run(&mut Cores::new(1, SCRATCHPAD_BYTES).unwrap().core(0), &mut image, &mut 10_000);
    assert_eq!(exit, Exit::Fault { kind: FaultKind::Fetch, address: map::IMAGE + map::PAGE_BYTES });
}
