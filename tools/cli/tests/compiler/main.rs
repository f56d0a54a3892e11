//! Optimised and plain code, in both engines, against HotSpot. `docs/testing.md` says how to run more seeds.

use anyhow::{Context, Result, ensure};
use rookery::cache::Cache;
use rookery::jdk::Jdk;
use rookery::listing::Listing;
use rookery::options::MachineOptions;
use rookery::progress::Progress;
use rookery::{Image, Input, Launch, Toolchain};
use rookery_abi::isa::Opcode;
use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

const USUAL_SEEDS: Range<u64> = 0..12;
/// As many as fit in an image with room to spare.
const SEEDS_PER_PROGRAM: u64 = 50;

/// The optimised image, then the plain one.
fn build_both(toolchain: &mut Toolchain, input: &Input) -> Result<[Image; 2]> {
    let [optimized, plain] = [true, false].map(|optimize| {
        toolchain.options.optimize = optimize;
        toolchain.build(input)
    });
    Ok([optimized?, plain?])
}

fn expect_output(image: &Image, options: &[&str], expected: &str) -> Result<()> {
    let machine = MachineOptions::parse(options)?.machine()?;
    let run = machine.capture(image, &Launch::default(), b"", &mut |_, _| Ok(()))?;
    let (output, error) = (String::from_utf8(run.output)?, String::from_utf8(run.error)?);
    for (found, expected) in output.lines().zip(expected.lines()) {
        ensure!(found == expected, "with {options:?}, expected {expected:?} but found {found:?}");
    }
    ensure!(output == expected && error.is_empty(), "with {options:?}, it ended early: {error}");
    Ok(())
}

/// The names of the opcodes in the methods whose own names start with `prefix`.
fn opcodes(image: &Image, prefix: &str) -> HashSet<String> {
    let listing = Listing::new(&image.program.code);
    let methods = image.program.reasons.methods.iter().filter(|method| method.name.starts_with(prefix));
    let code = methods.filter_map(|method| method.code).map(|start| listing.code(start));
    let lines = code.flat_map(|code| rookery_compiler::disassemble(code, 0));
    lines.filter_map(|(_, text)| text.split(' ').next().map(String::from)).collect()
}

#[test]
fn every_fused_instruction_does_what_its_parts_do() -> Result<()> {
    let source =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/programs/lang/FusedInstructions.java");
    let mut toolchain = Toolchain::new(Cache::none(), Progress::default());
    let [optimized, plain] = build_both(&mut toolchain, &Input::new(&source))?;

    let (cases, unfused) = (opcodes(&optimized, "FusedInstructions"), opcodes(&plain, ""));
    let in_methods = Opcode::ALL.iter().filter(|&&opcode| opcode != Opcode::EndThread);
    let names = in_methods.map(|opcode| format!("{opcode:?}"));
    let untested: Vec<_> = names.filter(|name| !cases.contains(name) && !unfused.contains(name)).collect();
    ensure!(untested.is_empty(), "{} has no case for {untested:?}", source.display());
    ensure!(!unfused.contains("StepIfLt"), "the plain image is optimised too");

    let expected = fs::read_to_string(source.with_extension("out"))?;
    expect_output(&plain, &["--board=host", "--cores=4"], &expected).context("plain")?;
    expect_output(&plain, &["--board=sim", "--cores=4"], &expected).context("plain")?;
    expect_output(&optimized, &["--board=host", "--cores=4"], &expected).context("optimised")
}

#[test]
fn generated_programs_print_what_they_do_on_hotspot() -> Result<()> {
    let seeds = match env::var("ROOKERY_SEEDS") {
        Ok(range) => {
            let (first, end) = range.split_once("..").context("ROOKERY_SEEDS must be like 0..1000")?;
            first.parse()?..end.parse()?
        }
        Err(_) => USUAL_SEEDS,
    };
    let mut toolchain = Toolchain::new(Cache::none(), Progress::default());
    for first in seeds.clone().step_by(SEEDS_PER_PROGRAM as usize) {
        let batch = first..seeds.end.min(first + SEEDS_PER_PROGRAM);
        compare(&mut toolchain, batch.clone()).with_context(|| format!("seeds {batch:?}"))?;
    }
    Ok(())
}

fn compare(toolchain: &mut Toolchain, seeds: Range<u64>) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let source = folder.path().join("Main.java");
    fs::write(&source, rookery_generator::generate(seeds.clone()))?;
    toolchain.keep_inputs = true;
    let [optimized, plain] = build_both(toolchain, &Input::new(&source))?;

    for (name, bytes) in &optimized.program.inputs {
        fs::write(folder.path().join(name), bytes)?;
    }
    let mut java = Command::new(Jdk::find()?.home.join("bin/java"));
    let hotspot = java.args(["-Xint", "-cp"]).arg(folder.path()).arg("Main").output()?;
    ensure!(hotspot.status.success(), "HotSpot failed: {}", String::from_utf8_lossy(&hotspot.stderr));
    let expected = String::from_utf8(hotspot.stdout)?;
    ensure!(expected.lines().count() >= seeds.count(), "HotSpot printed too little");

    expect_output(&plain, &["--board=host", "--cores=2"], &expected).context("plain")?;
    // A reference that the maps leave out shows only if a collection or a move happens there.
    expect_output(&optimized, &["--board=host", "--cores=4", "--stress=gc,migrate"], &expected)?;
    expect_output(&optimized, &["--board=sim", "--cores=4", "--stress=gc,migrate,evict"], &expected)?;
    expect_output(&plain, &["--board=sim", "--cores=2"], &expected).context("plain")?;
    expect_output(&optimized, &["--board=sim", "--cores=2"], &expected)?;
    expect_output(&optimized, &["--board=host", "--cores=2"], &expected)
}
