//! Adds machine code to the program.
//!
//! A `jal` reaches 1 MiB, so the code lies in islands. Each has its own routines, and a veneer for every method
//! that it calls and does not hold.
//!
//! ```text
//!   | routines | methods ... | veneers | routines | methods ... | veneers | entries | buckets |
//! ```

use crate::asm::{AluImm, Instruction, Target, split};
use crate::convention::{T0, ZERO};
use crate::generate::Compiled;
use crate::program::Records;
use crate::routines::{Routine, Routines};
use bytemuck::Pod;
use rookery_abi::board::map;
use rookery_abi::compiled::{BUCKET_BYTES, Entry, MachineCode};
use rookery_abi::isa::ENTRY;
use rookery_abi::program::{Header, Method, Preamble, Table};
use rustc_hash::FxHashMap;

const REACH: usize = 1 << 20;
/// Leaves room for the routines.
const ISLAND_BYTES: usize = REACH - (32 << 10);
const VENEER_BYTES: usize = 12;
/// A program that fits this stays within it, since 512 cores in QEMU leave room for no more.
const SMALL_PROGRAM_BYTES: usize = 16 << 20;

/// How many bytes of machine code a program may have: its own size, and as much again as the firmware's code.
pub fn room(program_bytes: usize) -> usize {
    let most = if program_bytes <= SMALL_PROGRAM_BYTES / 4 * 3 {
        SMALL_PROGRAM_BYTES
    } else {
        map::MAX_PROGRAM_BYTES as usize
    };
    let free = most.saturating_sub(program_bytes + program_bytes / 16 + REACH / 4);
    free.min(program_bytes.min(SMALL_PROGRAM_BYTES) + REACH)
}

/// The most that it adds to the program. None if it does not fit an island.
pub fn bytes_for(compiled: &Compiled) -> Option<usize> {
    Some(island_bytes(compiled))
        .filter(|&bytes| bytes <= ISLAND_BYTES)
        .map(|bytes| bytes + size_of::<Entry>() * compiled.entries.len())
}

fn callees(compiled: &Compiled) -> impl Iterator<Item = u32> {
    compiled
        .assembled
        .calls
        .iter()
        .filter_map(|call| if let Target::Method(code) = call.2 { Some(code) } else { None })
}

fn island_bytes(compiled: &Compiled) -> usize {
    4 * compiled.assembled.words.len() + VENEER_BYTES * callees(compiled).count()
}

struct Island<'c> {
    start: u32,
    methods: &'c [Compiled],
    /// The code addresses that have veneers, in ascending order, and the address of the first veneer.
    foreign: Vec<u32>,
    veneers: u32,
}

struct Placer<'p> {
    bytes: &'p mut Vec<u8>,
    routines: Routines,
    /// Where the machine code of the method at each code address starts.
    starts: FxHashMap<u32, u32>,
}

pub fn append(bytes: &mut Vec<u8>, compiled: &[Compiled]) {
    if compiled.is_empty() {
        return;
    }
    let mut header: Header = Records(bytes).read(0);
    let mut placer = Placer { bytes, routines: Routines::new(), starts: FxHashMap::default() };
    let islands = placer.plan(compiled);
    islands.iter().for_each(|island| placer.write(island));
    let first = |routine: Routine| islands[0].start + placer.routines.offset(routine.number());
    let (enter, interpret) = (first(Routine::Enter), first(Routine::Interpret));
    for method in Records(placer.bytes).table(header.methods).collect::<Vec<Method>>() {
        let machine_code = map::PROGRAM + placer.starts.get(&method.code).unwrap_or(&interpret);
        placer.set(
            method.code - size_of::<Preamble>() as u32,
            Preamble { machine_code, frame_bytes: method.frame_bytes },
        );
    }
    let (entries, buckets) = placer.write_entries(compiled, header.end_thread);
    header.machine_code = MachineCode { enter, entries, buckets };
    placer.set(0, header);
    bytes.resize(bytes.len().next_multiple_of(8), 0);
}

impl Placer<'_> {
    fn set(&mut self, address: u32, record: impl Pod) {
        self.bytes[address as usize..][..size_of_val(&record)].copy_from_slice(bytemuck::bytes_of(&record));
    }

    fn push(&mut self, records: &[impl Pod]) -> u32 {
        self.bytes.extend_from_slice(bytemuck::cast_slice(records));
        (self.bytes.len() - size_of_val(records)) as u32
    }

    fn plan<'c>(&mut self, mut rest: &'c [Compiled]) -> Vec<Island<'c>> {
        let (mut islands, mut end) = (Vec::new(), self.bytes.len() as u32);
        while !rest.is_empty() {
            let totals = rest.iter().scan(0, |total, method| {
                *total += island_bytes(method);
                Some(*total)
            });
            let (methods, later) = rest.split_at(totals.take_while(|&total| total <= ISLAND_BYTES).count());
            let start = end;
            end += 4 * self.routines.assembled.words.len() as u32;
            for method in methods {
                self.starts.insert(method.code, end);
                end += 4 * method.assembled.words.len() as u32;
            }
            let is_foreign = |code: &u32| self.starts.get(code).is_none_or(|&address| address < start);
            let mut foreign: Vec<u32> = methods.iter().flat_map(callees).filter(is_foreign).collect();
            foreign.sort_unstable();
            foreign.dedup();
            let veneers = end;
            end += (VENEER_BYTES * foreign.len()) as u32;
            islands.push(Island { start, methods, foreign, veneers });
            rest = later;
        }
        islands
    }

    fn write(&mut self, island: &Island) {
        self.bytes.extend_from_slice(bytemuck::cast_slice(&self.routines.assembled.words));
        for Compiled { assembled, .. } in island.methods {
            let start = self.push(&assembled.words);
            for &(word, link, target) in &assembled.calls {
                let from = start + 4 * word;
                let to = match target {
                    Target::Routine(number) => island.start + self.routines.offset(number),
                    Target::Method(code) => match self.starts.get(&code) {
                        Some(&to) if (to.abs_diff(from) as usize) < REACH => to,
                        _ => {
                            island.veneers
                                + (VENEER_BYTES * island.foreign.partition_point(|&it| it < code)) as u32
                        }
                    },
                };
                self.set(from, Instruction::Jal(link, to.wrapping_sub(from) as i32).encode());
            }
        }
        let interpret = island.start + self.routines.offset(Routine::Interpret.number());
        for code in &island.foreign {
            let (upper, lower) = split((map::PROGRAM + self.starts.get(code).unwrap_or(code)) as i32);
            let to_interpreter =
                Instruction::Jal(ZERO, interpret.wrapping_sub(self.bytes.len() as u32 + 8) as i32);
            let second = match self.starts.contains_key(code) {
                true => Instruction::Jalr(ZERO, T0, lower),
                false => Instruction::AluImm(AluImm::Add, T0, T0, lower),
            };
            self.push(&[Instruction::Lui(T0, upper), second, to_interpreter].map(Instruction::encode));
        }
    }

    /// Marks the instructions too. Returns the table, and the address of its buckets.
    fn write_entries(&mut self, compiled: &[Compiled], code_end: u32) -> (Table, u32) {
        let mut entries = Vec::new();
        for method in compiled {
            entries.extend(method.entries.iter().map(|entry| {
                let pointer =
                    map::PROGRAM + self.starts[&method.code] + 4 * method.assembled.place_of(entry.label);
                (entry.code, Entry { code: entry.code as u16, register: entry.register, pointer })
            }));
        }
        entries.sort_by_key(|entry| entry.0);
        let start = self.bytes.len() as u32;
        for &(code, entry) in &entries {
            self.set(code, Records(self.bytes).read::<u16>(code) | ENTRY);
            self.push(&[entry]);
        }
        let first_from =
            |code| start + (size_of::<Entry>() * entries.partition_point(|entry| entry.0 < code)) as u32;
        let buckets: Vec<u32> = (0..code_end).step_by(BUCKET_BYTES as usize).map(first_from).collect();
        (Table { start, count: entries.len() as u32 }, self.push(&buckets))
    }
}
