//! Cargo does not notice by itself when a file is added to an embedded folder.

fn main() {
    for folder in ["rtl", "parts", "sim", "ulx3s"] {
        println!("cargo::rerun-if-changed=../{folder}");
    }
}
