//! Records what HotSpot makes of a test program.

use crate::program::Program;
use anyhow::{Result, ensure};
use rookery_builder::RELEASES;
use std::fs;
use std::process::Command;

pub fn record(program: &Program) -> Result<()> {
    let flags = program.directive("hotspot");
    if flags == ["no"] {
        return Ok(());
    }
    let (tools, classes) = (program.jdk.home.join("bin"), tempfile::tempdir()?);
    let class_path = format!("{}:{}", classes.path().display(), program.class_path().unwrap_or_default());
    let mut javac = Command::new(tools.join("javac"));
    javac.args(["-encoding", "UTF-8", "-cp", &class_path, "-d"]).arg(classes.path());
    javac.arg("-sourcepath").arg(program.source.with_file_name("")).arg(&program.source);
    ensure!(javac.status()?.success(), "javac failed");

    let mut java = Command::new(tools.join("java"));
    java.env("LC_ALL", "C.UTF-8").args(["-Duser.language=en", "-Duser.country=US", "-Duser.timezone=UTC"]);
    java.args(["-XX:-ShowCodeDetailsInExceptionMessages", "-cp", &class_path]).args(flags);
    java.args(
        program.directive("options").into_iter().filter(|word| *word == "-ea" || word.starts_with("-D")),
    );
    let run = program.feed(java.arg(program.source.file_stem().unwrap()))?;

    // The JDK's own frames change with its updates, and with our overlays.
    let is_stable = |line: &&str| !line.starts_with("\tat java.") && !line.starts_with("\t... ");
    let errors: String = String::from_utf8(run.stderr)?.split_inclusive('\n').filter(is_stable).collect();
    let status = run.status.code().filter(|&code| code != 0).map(|code| format!("{code}\n"));
    let release = program.jdk.release();
    let first = program.directive("since").first().map_or(Ok(RELEASES[0]), |since| since.parse())?;
    if release > first {
        return record_difference(program, release, &run.stdout);
    }
    fs::write(program.source.with_extension("out"), run.stdout)?;
    for (extension, contents) in [("err", errors), ("exit", status.unwrap_or_default())] {
        let path = program.source.with_extension(extension);
        if !contents.is_empty() {
            fs::write(path, contents)?;
        } else if path.exists() {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

/// A later release has a record of its own only where it prints something else.
fn record_difference(program: &Program, release: u32, output: &[u8]) -> Result<()> {
    let own = program.record_for(release, "out");
    if fs::read(program.record(release - 1, "out"))? != output {
        fs::write(own, output)?;
    } else if own.exists() {
        fs::remove_file(own)?;
    }
    Ok(())
}
