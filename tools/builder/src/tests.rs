//! Links the installed JDK. What linked programs do is tested by running those in `tests/programs`.

use std::path::{Path, PathBuf};

pub fn jdk() -> PathBuf {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let homes = std::env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin"));
    let javac = homes
        .into_iter()
        .chain(std::env::split_paths(&path))
        .find_map(|bin| bin.join("javac").canonicalize().ok());
    javac.expect("a JDK is installed").ancestors().nth(2).expect("javac lies in bin").into()
}
