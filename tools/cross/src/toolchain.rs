//! Finds a Rust toolchain that can build for the cores.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const TARGET: &str = "riscv32im-unknown-none-elf";
/// Set to `debian` to take that route even where the rustup target is installed.
pub const ROUTE_VARIABLE: &str = "ROOKERY_CROSS";

/// Cargo finds the rest of it by itself, since it runs in the workspace.
const CONFIG: &str = include_str!("../../../.cargo/config.toml");
const DEBIAN_BIN: &str = "/usr/bin";
const NO_ROUTE: &str = "no Rust toolchain here can build for RISC-V. Run one of:
    rustup target add riscv32im-unknown-none-elf
    apt-get install --no-install-recommends rustc-web cargo-web rust-web-src rust-web-clippy";

/// A Cargo command for the firmware's target and profile, free of any surrounding build's settings.
pub fn cargo(subcommand: &str, target_dir: &Path) -> Result<Command, String> {
    let rustc = PathBuf::from(env::var_os("RUSTC").unwrap_or("rustc".into()));
    let has_target = print(&rustc, &["target-libdir", "--target", TARGET]).is_some_and(|path| path.is_dir());
    let mut flags = Vec::new();
    let mut command = if has_target && env::var_os(ROUTE_VARIABLE).is_none_or(|route| route != "debian") {
        let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        command.arg(subcommand);
        command
    } else {
        flags.push(format!("-Clinker={}", linker(&rustc).display()));
        debian_cargo(subcommand).ok_or(NO_ROUTE)?
    };

    // Keeps the builder's home folder out of panic messages, and so out of images.
    let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    flags.extend(home.map(|home| format!("--remap-path-prefix={}=cargo", home.display())));
    flags.push(format!("--remap-path-prefix={}=", crate::workspace().display()));

    for inherited in ["RUSTC_WORKSPACE_WRAPPER", "CLIPPY_ARGS", "CARGO_BUILD_BUILD_DIR", "CARGO_INCREMENTAL"]
    {
        command.env_remove(inherited);
    }
    command
        .current_dir(crate::workspace())
        .args(build_options())
        .arg("--target-dir")
        .arg(target_dir)
        .env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
    Ok(command)
}

/// Those of the alias `build-riscv`, which cannot itself be used because clippy needs them too.
fn build_options() -> impl Iterator<Item = &'static str> {
    let options =
        CONFIG.lines().find_map(|line| line.strip_prefix("build-riscv = \"build ")?.strip_suffix('"'));
    options.expect(".cargo/config.toml has the alias build-riscv").split_whitespace()
}

/// Debian has no library for the target, but has the source to build one.
fn debian_cargo(subcommand: &str) -> Option<Command> {
    let bin = Path::new(DEBIAN_BIN);
    if !print(&bin.join("rustc"), &["sysroot"])?.join("lib/rustlib/src/rust/library").is_dir() {
        return None;
    }
    // Cargo would look for a subcommand in rustup's folder first.
    let mut command = Command::new(bin.join(if subcommand == "clippy" { "cargo-clippy" } else { "cargo" }));
    command
        .args([subcommand, "-Zbuild-std=core,alloc"])
        .env("CARGO", bin.join("cargo"))
        .env("RUSTC", bin.join("rustc"))
        .env("RUSTC_BOOTSTRAP", "1")
        .env_remove("LD_LIBRARY_PATH");
    Some(command)
}

/// The linker that rustup's toolchains carry, or else the system's.
fn linker(rustc: &Path) -> PathBuf {
    print(rustc, &["target-libdir"])
        .map(|libraries| libraries.with_file_name("bin").join("rust-lld"))
        .filter(|path| path.is_file())
        .unwrap_or("ld.lld".into())
}

fn print(rustc: &Path, what: &[&str]) -> Option<PathBuf> {
    let output = Command::new(rustc).arg("--print").args(what).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim_end().into())
}

#[test]
fn the_alias_builds_for_our_target() {
    assert_eq!(build_options().take(2).collect::<Vec<_>>(), ["--target", TARGET]);
}
