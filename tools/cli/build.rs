//! Packs the Java helper.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const SOURCES: &str = "java";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={SOURCES}");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let classes = out.join("classes");
    if classes.exists() {
        fs::remove_dir_all(&classes)?;
    }
    // Inline concatenation spares the helper the start-up cost of method handles.
    let options = ["-Xlint:all", "-Werror", "-XDstringConcat=inline", "--release", "17", "-d"];
    let sources = ["-sourcepath", SOURCES, &format!("{SOURCES}/rookery/helper/Helper.java")];
    run(jdk_tool("javac").args(options).arg(&classes).args(sources))?;
    run(jdk_tool("jar").arg("c0Mf").arg(out.join("helper.jar")).arg("-C").arg(&classes).arg("."))
}

fn jdk_tool(name: &str) -> Command {
    let in_java_home = env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin").join(name));
    let mut tool = Command::new(in_java_home.filter(|path| path.exists()).unwrap_or_else(|| name.into()));
    tool.arg("-J-XX:TieredStopAtLevel=1");
    tool
}

fn run(tool: &mut Command) -> io::Result<()> {
    match tool.status() {
        Ok(status) if status.success() => Ok(()),
        failure => {
            Err(io::Error::other(format!("building Rookery needs JDK 17, 21 or 25: {tool:?}: {failure:?}")))
        }
    }
}
