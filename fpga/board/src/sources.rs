//! The files of `fpga/`, which the binary carries so that it works from any folder.

use include_dir::{Dir, include_dir};

pub static RTL: Dir = include_dir!("$CARGO_MANIFEST_DIR/../rtl");
pub static PARTS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../parts");
pub static SIMULATOR: Dir = include_dir!("$CARGO_MANIFEST_DIR/../sim");
pub static ULX3S: Dir = include_dir!("$CARGO_MANIFEST_DIR/../ulx3s");

/// A name and its contents.
pub type Source = (String, Vec<u8>);

/// The design with the files of `target`, side by side as the tools want them.
pub fn of(target: &'static Dir) -> Vec<Source> {
    let files = [&RTL, &PARTS, target].into_iter().flat_map(Dir::files);
    let mut sources: Vec<_> =
        files.map(|file| (file.path().display().to_string(), file.contents().into())).collect();
    sources.push(("contract.sv".into(), crate::package::contract().into()));
    sources.sort();
    sources
}

/// The Python packages that a folder's scripts need.
pub fn requirements(folder: &'static Dir) -> &'static str {
    let file = folder.get_file("requirements.txt").and_then(|file| file.contents_utf8());
    file.expect("the folder lists its requirements")
}
