//! The same kernels in Java and in C, on the same board.

use crate::bench::results::{geometric_mean, ratio};
use crate::bench::runs::{run, run_firmware};
use crate::bench::{Bench, Results};
use anyhow::{Context, Result, ensure};
use rookery_abi::board::console::Channel;
use rookery_abi::board::map;
use rookery_abi::board::registers::{Command, Parameters};
use rookery_boards::remedy;
use serde_json::json;
use std::mem::offset_of;
use std::{fs, process};

const KERNELS: [&str; 5] = ["sieve", "matrix", "sort", "crc", "queens"];
const SOURCE: &str = include_str!("../../../../../bench/engines/kernels.c");
const GCC: &str = "riscv64-unknown-elf-gcc";
/// Without the last, a loop that clears memory would become a call of a library that is not there.
const FLAGS: &str = "-O2 -march=rv32im -mabi=ilp32 -Wall -Wextra -Werror -ffreestanding -nostdlib -Wl,--nmagic \
                     -fno-tree-loop-distribute-patterns";

/// What the C source needs to know of the board.
fn definitions(scale: u32) -> impl Iterator<Item = String> {
    macro_rules! parameters {
        ($($name:ident)*) => { [$((stringify!($name), map::PARAMETERS + offset_of!(Parameters, $name) as u32)),*] };
    }
    let commands = [Command::Wait, Command::Cycles, Command::Write, Command::Exit]
        .map(|it| (format!("{it:?}"), it.address()));
    let others = [
        ("scale", scale),
        ("records", Channel::Records as u32),
        ("heap", map::SCRATCHPAD + map::MAX_KERNEL_BYTES),
    ];
    let named = parameters!(buffer length deadline channel exit_status core).into_iter().chain(others);
    let all = named.map(|(name, value)| (name.to_owned(), value)).chain(commands);
    all.map(|(name, value)| format!("-D{}={value:#x}u", name.to_uppercase()))
}

impl Bench {
    fn compile_kernels(&self, scale: u32) -> Result<Vec<u8>> {
        let [source, script, elf] =
            ["kernels.c", "kernels.ld", "kernels"].map(|name| self.sources.folder().join(name));
        let sections = "*(.text.start) *(.text* .rodata* .srodata*)";
        fs::write(&source, SOURCE)?;
        fs::write(&script, format!("SECTIONS {{ .text {:#x} : {{ {sections} }} }}", map::WORKER_FIRMWARE))?;
        let mut gcc = process::Command::new(GCC);
        gcc.args(FLAGS.split_whitespace())
            .args(definitions(scale))
            .arg("-T")
            .arg(script)
            .arg("-o")
            .arg(&elf)
            .arg(source);
        let output =
            gcc.output().with_context(|| format!("cannot run {GCC}. Run: {}", remedy("riscv-gcc")))?;
        ensure!(output.status.success(), "{GCC} failed\n{}", String::from_utf8_lossy(&output.stderr));
        Ok(fs::read(elf)?)
    }

    pub(in crate::bench) fn kernels(&self) -> Result<Results> {
        let (scale, machine) = (self.size.pick([12, 24, 36]), self.machine(2)?);
        let in_c: Vec<[i32; 2]> = run_firmware(&machine, self.compile_kernels(scale)?.into())?;
        let in_java = run(&machine, &self.sources.build("Kernels")?, &scale.to_string())?.printed.0;
        let (mut rows, mut ratios) = (Vec::new(), Vec::new());
        for ((name, [c, expected]), line) in KERNELS.into_iter().zip(in_c).zip(in_java.lines()) {
            let (java, result) = line.split_once(' ').context("Kernels printed no cycles")?;
            ensure!(result == expected.to_string(), "{name} gave {result} in Java, but {expected} in C");
            let java: u32 = java.parse()?;
            ratios.push(f64::from(java) / f64::from(c));
            rows.push(
                json!({ "kernel": name, "c": c, "java": java, "java_over_c": ratio(java.into(), c.into()) }),
            );
        }
        rows.push(json!({ "kernel": "geometric mean", "c": null, "java": null, "java_over_c": geometric_mean(&ratios) }));
        Ok(Results {
            board: self.board(),
            machine: self.machine_name(),
            method: format!(
                "Cycles at scale {scale}, allocation included. The C is built by gcc -O2 for RV32IM."
            ),
            rows,
            plots: Vec::new(),
        })
    }
}
