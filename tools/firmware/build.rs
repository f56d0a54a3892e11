//! Cross-compiles the firmware, and names the interface between it and linked programs.

use rookery_cross::{Placement, build_script, workspace};
use std::{fs, io};
use walkdir::WalkDir;

/// The sources that decide what a linked program must look like.
const INTERFACE: [&str; 5] = ["abi/src", "kernel/src", "linker/native/src", "syncmgr/src", "vm/src"];

fn main() -> io::Result<()> {
    build_script(&[
        ("worker", Placement::Worker),
        ("manager", Placement::Manager),
        ("transfers", Placement::Worker),
    ]);
    let mut interface = blake3::Hasher::new();
    for folder in INTERFACE.map(|folder| workspace().join(folder)) {
        println!("cargo::rerun-if-changed={}", folder.display());
        for entry in WalkDir::new(folder).sort_by_file_name() {
            let path = entry?.into_path();
            if path.extension().is_some_and(|end| end == "rs") {
                interface.update(fs::read_to_string(path)?.replace('\r', "").as_bytes());
            }
        }
    }
    println!("cargo::rustc-env=ROOKERY_INTERFACE={}", &interface.finalize().to_hex()[..32]);
    Ok(())
}
