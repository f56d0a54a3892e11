//! Cross-compiles a package's RISC-V binaries from its own build script. Internal to Rookery.
//!
//! Such a package is built twice. For the host, its build script runs Cargo again and its library embeds
//! the result. In that inner build, which turns on the feature `bare-metal`, the script only places them.

mod toolchain;

pub use toolchain::{TARGET, cargo};

use rookery_abi::board::map;
use rookery_abi::compiled::{CONTEXT, CONTEXT_BYTES};
use std::path::{Path, PathBuf};
use std::{env, fs, process};

const SCRIPTS: &str = "linker/scripts";

/// Where a binary runs.
#[derive(Clone, Copy)]
pub enum Placement {
    Worker,
    Manager,
    Monitor,
}

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("this crate is in tools/")
}

/// The body of a build script. Leaves an ELF file in `OUT_DIR` for each binary, under its name.
pub fn build_script(binaries: &[(&str, Placement)]) {
    println!("cargo::rerun-if-changed={}", workspace().join(SCRIPTS).display());
    if variable("TARGET") == TARGET {
        binaries.iter().for_each(|&(name, placement)| place(name, placement));
    } else if let Err(message) = embed(binaries) {
        eprintln!("{message}");
        process::exit(1);
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("Cargo sets {name} for build scripts"))
}

fn place(name: &str, placement: Placement) {
    let link = |argument: &str| println!("cargo::rustc-link-arg-bin={name}={argument}");
    let script = |file: &str| link(&format!("-T{}", workspace().join(SCRIPTS).join(file).display()));
    let code = match placement {
        Placement::Worker => map::WORKER_FIRMWARE..map::MANAGER_FIRMWARE,
        Placement::Manager => map::MANAGER_FIRMWARE..map::BOOT_BLOCK,
        Placement::Monitor => return script("monitor.ld"),
    };
    for (symbol, value) in [
        ("CODE_START", code.start),
        ("CODE_END", code.end),
        ("STACK_TOP", map::SCRATCHPAD + CONTEXT + CONTEXT_BYTES + map::STACK_BYTES),
        ("KERNEL_LIMIT", map::SCRATCHPAD + map::MAX_KERNEL_BYTES),
    ] {
        link(&format!("--defsym={symbol}={value:#x}"));
    }
    script("firmware.ld");
    link("-Tdefmt.x");
}

fn embed(binaries: &[(&str, Placement)]) -> Result<(), String> {
    let out = PathBuf::from(variable("OUT_DIR"));
    // OUT_DIR is TARGET/PROFILE/build/PACKAGE/out. One folder beside the profiles serves them all.
    let target_dir = out.ancestors().nth(4).unwrap_or(&out).join("riscv");
    let mut build = cargo("build", &target_dir)?;
    build.args(["--package", &variable("CARGO_PKG_NAME"), "--bins"]).stdout(std::io::stderr());
    if !build.status().map_err(|error| format!("cannot run Cargo: {error}"))?.success() {
        return Err("the build for RISC-V failed".into());
    }

    println!("cargo::rerun-if-env-changed={}", toolchain::ROUTE_VARIABLE);
    println!("cargo::rerun-if-changed={}", workspace().join("Cargo.toml").display());
    for (name, _) in binaries {
        let elf = target_dir.join(TARGET).join("firmware").join(name);
        let failed = |error| format!("{}: {error}", elf.display());
        fs::copy(&elf, out.join(name)).map_err(failed)?;
        for source in sources(&fs::read_to_string(elf.with_extension("d")).map_err(failed)?) {
            println!("cargo::rerun-if-changed={source}");
        }
    }
    Ok(())
}

/// The prerequisites in a Makefile rule as Cargo writes them, with spaces in paths escaped.
fn sources(rule: &str) -> Vec<String> {
    rule.replace("\\ ", "\0").split_whitespace().skip(1).map(|path| path.replace('\0', " ")).collect()
}

#[test]
fn sources_keep_escaped_spaces() {
    assert_eq!(sources("/a\\ b/out: /a\\ b/x.rs /c.rs\n"), ["/a b/x.rs", "/c.rs"]);
}
