//! Compiles the overlays with the JDK's `javac` and lists the class files for `src/lib.rs`.

mod accessors;
mod bindings;
mod byte_arrays;
mod modes;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};
use walkdir::WalkDir;

const SOURCES: &str = "java";
/// What only some releases of the JDK need, all of it in `java.base`.
const RELEASES: &str = "releases";
const MODULES: [&str; 3] = ["java.base", "java.logging", "java.management"];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={SOURCES}");
    println!("cargo::rerun-if-changed={RELEASES}");
    println!("cargo::rerun-if-env-changed=JAVA_HOME");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let generated = fresh_folder(out.join("generated"))?;
    let package = fresh_folder(generated.join("rookery/vm"))?;
    fs::write(package.join("Abi.java"), bindings::constants())?;
    fs::write(package.join("HostAbi.java"), bindings::host_constants())?;
    fs::write(package.join("Native.java"), bindings::natives())?;
    fs::write(package.join("UnsafeAccessors.java"), accessors::patch())?;
    fs::write(package.join("ByteArrays.java"), byte_arrays::patches())?;
    fs::write(fresh_folder(generated.join("java/lang/invoke"))?.join("VarHandleModes.java"), modes::patch())?;
    let classes = fresh_folder(out.join("classes"))?;
    compile(&generated, &classes)?;
    fs::write(out.join("overlays.rs"), listing(&classes))
}

fn fresh_folder(path: PathBuf) -> io::Result<PathBuf> {
    if path.exists() {
        fs::remove_dir_all(&path)?;
    }
    fs::create_dir_all(&path)?;
    Ok(path)
}

fn files(root: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = WalkDir::new(root).sort_by_file_name().into_iter().flatten();
    entries
        .map(|entry| entry.into_path())
        .filter(|path| path.extension().is_some_and(|e| e == extension))
        .collect()
}

/// Overlays are compiled as parts of the JDK's modules, so that they see its package-private members.
fn compile(generated: &Path, classes: &Path) -> io::Result<()> {
    let in_java_home = env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin/javac"));
    let program = in_java_home.filter(|path| path.exists()).unwrap_or_else(|| "javac".into());
    let version = Command::new(&program).arg("-version").output().map(|output| output.stdout);
    let mut javac = Command::new(program);
    javac.args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-encoding", "UTF-8"]);
    // Later releases deprecate what the overlays must go on using for the oldest.
    let is_oldest = version.is_ok_and(|version| version.starts_with(b"javac 17"));
    javac.args(if is_oldest { ["-Xlint:all,-options", "-Werror"] } else { ["-Xlint:none", "-nowarn"] });
    // Whichever JDK compiles them, they must link with all. At this level javac also overlooks that later
    // releases have sealed some of the classes that overlays extend.
    javac.args(["-source", "16", "-target", "16"]);
    javac.args([
        "-XDstringConcat=inline",
        "-XDignore.symbol.file",
        "-proc:none",
        "--module-source-path",
        SOURCES,
    ]);
    javac.arg(format!("--patch-module=java.base={SOURCES}/java.base:{RELEASES}:{}", generated.display()));
    for module in &MODULES[1..] {
        javac.arg(format!("--patch-module={module}={SOURCES}/{module}"));
        javac.args(
            ["link", "vm"].map(|package| format!("--add-exports=java.base/rookery.{package}={module}")),
        );
    }
    javac.arg("-d").arg(classes);
    javac.args([SOURCES.as_ref(), RELEASES.as_ref(), generated].iter().flat_map(|root| files(root, "java")));
    let status = javac
        .status()
        .map_err(|error| io::Error::other(format!("cannot run javac; install JDK 17, 21 or 25: {error}")))?;
    if status.success() {
        Ok(())
    } else {
        Err(io::Error::other("the overlays did not compile; they need JDK 17, 21 or 25"))
    }
}

fn listing(classes: &Path) -> String {
    let mut rows = Vec::new();
    for root in MODULES.map(|module| classes.join(module)) {
        for file in files(&root, "class") {
            let name = file.strip_prefix(&root).expect("it was found there").with_extension("");
            rows.push(format!("({name:?}, include_bytes!({file:?})),\n"));
        }
    }
    rows.sort();
    format!("&[\n{}]", rows.concat())
}
