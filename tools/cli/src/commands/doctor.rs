//! `rookery doctor`.

use crate::cache::Cache;
use crate::jdk::{Jdk, on_path};
use crate::status;
use anyhow::{Context, Result, anyhow};
use std::fs;

const QEMU: &str = "qemu-system-riscv32";

/// A tool that only some commands need: its program, its purpose, and how to get it.
const OPTIONAL: [(&str, &str, &str); 3] = [
    ("verilator", "--board rtl", "sudo apt-get install verilator"),
    ("openFPGALoader", "flash", "sudo apt-get install openfpgaloader"),
    ("gdb-multiarch", "--gdb", "sudo apt-get install gdb-multiarch"),
];

pub fn execute() -> Result<u8> {
    let jdk = Jdk::find().map(|jdk| format!("{} in {}", jdk.version, jdk.home.display()));
    let required = [("JDK", jdk), ("QEMU", qemu())];
    let mut report = String::new();
    let mut row =
        |verdict: &str, name: &str, detail: &str| report += &format!("{verdict:<9}{name:<16}{detail}\n");
    for (name, finding) in &required {
        match finding {
            Ok(detail) => row("ok", name, detail),
            Err(problem) => row("PROBLEM", name, &format!("{problem}")),
        }
    }
    match Cache::of_user()
        .folder()
        .filter(|folder| crate::files::check_writable(&folder.join("probe")).is_ok())
    {
        Some(folder) => row("ok", "cache", &folder.display().to_string()),
        None => row(
            "optional",
            "cache",
            "none, so every run compiles and links. Run: export ROOKERY_CACHE=FOLDER",
        ),
    }
    for (program, purpose, remedy) in OPTIONAL {
        match on_path(program) {
            Some(path) => row("ok", program, &path.display().to_string()),
            None => row("optional", program, &format!("not on PATH; only {purpose} needs it. Run: {remedy}")),
        }
    }
    super::print(report)?;
    Ok(if required.iter().all(|(_, finding)| finding.is_ok()) { 0 } else { status::FAILURE })
}

fn qemu() -> Result<String> {
    let remedy = qemu_remedy();
    let path = on_path(QEMU).with_context(|| format!("{QEMU} is not on PATH. Run: {remedy}"))?;
    let (major, minor) = rookery_boards::qemu_version().map_err(|error| anyhow!("{error}. Run: {remedy}"))?;
    Ok(format!("{major}.{minor} at {}", path.display()))
}

fn qemu_remedy() -> &'static str {
    let system = fs::read_to_string("/etc/os-release").unwrap_or_default();
    // These releases keep RISC-V among the miscellaneous machines.
    let is_older = ["bookworm", "jammy", "noble"].iter().any(|name| system.contains(name));
    match (cfg!(target_os = "macos"), is_older) {
        (true, _) => "brew install qemu",
        (false, true) => "sudo apt-get install qemu-system-misc",
        (false, false) => "sudo apt-get install qemu-system-riscv",
    }
}
