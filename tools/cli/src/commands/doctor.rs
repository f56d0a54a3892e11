//! `rookery doctor`.

use crate::cache::Cache;
use crate::jdk::{Jdk, on_path};
use crate::options::MachineOptions;
use crate::progress::Progress;
use crate::{Captured, Image, Input, Launch, files, status};
use anyhow::{Context, Result, bail, ensure};
use rookery_boards::{Outcome, remedy};
use std::process::Command;

const QEMU: &str = "qemu-system-riscv32";

/// Takes a second worker, a manager, a transfer and the console.
const TRIAL: &str = r#"class Trial {
    public static void main(String[] args) throws InterruptedException {
        int[] answer = {6};
        Thread other = new Thread(() -> answer[0] *= 7);
        other.start();
        other.join();
        System.out.print(answer[0]);
    }
}"#;
const TRIAL_OUTPUT: &[u8] = b"42";

pub fn execute(progress: &Progress) -> Result<u8> {
    let jdk = Jdk::find().and_then(|jdk| {
        let found = format!("{} in {}", jdk.version, jdk.home.display());
        let misfits = rookery_builder::misfits(&jdk.home, rookery_classlib::OVERLAYS)?;
        let listed: String = misfits.iter().map(|misfit| format!("\n  {misfit}")).collect();
        ensure!(misfits.is_empty(), "{found} will fail some programs:{listed}");
        let image = build_trial(progress).with_context(|| format!("{found} cannot build a small program"))?;
        Ok((found, image))
    });
    let qemu = qemu(jdk.as_ref().ok().map(|(_, image)| image));
    let mpi = mpi(jdk.as_ref().ok().map(|(_, image)| image));
    progress.clear();

    let required = [("JDK", jdk.map(|(found, _)| found)), ("QEMU", qemu)];
    let mut report = String::new();
    let mut row =
        |verdict: &str, name: &str, detail: &str| report += &format!("{verdict:<9}{name:<16}{detail}\n");
    for (name, finding) in &required {
        match finding {
            Ok(detail) => row("ok", name, detail),
            Err(problem) => row("PROBLEM", name, &format!("{problem:#}")),
        }
    }
    match Cache::of_user().folder().filter(|folder| files::check_writable(&folder.join("probe")).is_ok()) {
        Some(folder) => row("ok", "cache", &folder.display().to_string()),
        None => row(
            "optional",
            "cache",
            "none, so every run compiles and links. Run: export ROOKERY_CACHE=FOLDER",
        ),
    }
    for (name, purpose, tool, finding) in [
        ("verilator", "--board rtl", "verilator", verilator()),
        ("mpiexec", "--board mpi", "mpi", mpi),
        ("openFPGALoader", "flash", "loader", located("openFPGALoader")),
        ("gdb-multiarch", "--gdb", "gdb", located("gdb-multiarch").or_else(|_| gdb())),
    ] {
        match finding {
            Ok(path) => row("ok", name, &path),
            Err(lack) => {
                row("optional", name, &format!("{lack}; only {purpose} needs it. Run: {}", remedy(tool)))
            }
        }
    }
    super::print(report)?;
    Ok(if required.iter().all(|(_, finding)| finding.is_ok()) { 0 } else { status::FAILURE })
}

fn build_trial(progress: &Progress) -> Result<Image> {
    let folder = tempfile::tempdir().context("cannot make a temporary folder; set TMPDIR")?;
    let source = folder.path().join("Trial.java");
    files::write(&source, TRIAL.as_bytes())?;
    // An empty folder stands in for the user's CLASSPATH.
    super::image_of(&Input { class_path: Some(folder.path().into()), ..Input::new(source) }, progress)
}

fn qemu(trial: Option<&Image>) -> Result<String> {
    let (major, minor) = rookery_qemu::version()?;
    let found = format!("{major}.{minor} at {}", located(QEMU)?);
    let Some(trial) = trial else { return Ok(format!("{found}, but untried: that takes a JDK")) };
    if let Err(error) = boot(trial, "qemu") {
        bail!("{found} cannot run a small program: {error:#}. Use --board sim, or another release of QEMU");
    }
    Ok(format!("{found}, and it ran a small program"))
}

fn mpi(trial: Option<&Image>) -> Result<String> {
    let path = located("mpiexec")?;
    let Some(trial) = trial else { return Ok(format!("{path}, but untried: that takes a JDK")) };
    if let Err(error) = boot(trial, "mpi") {
        bail!(
            "{path} cannot run a small program: {}",
            format!("{error:#}").lines().next().unwrap_or_default()
        );
    }
    Ok(format!("{path}, and it ran a small program"))
}

fn boot(trial: &Image, board: &str) -> Result<()> {
    let machine = MachineOptions::parse(&["--board", board, "--cores=3", "--timeout=30"])?.machine()?;
    let Captured { report, output, .. } =
        machine.capture(trial, &Launch::default(), &[], &mut |_, _| Ok(()))?;
    match report.outcome {
        Outcome::Exit(0) if output == TRIAL_OUTPUT => Ok(()),
        Outcome::Exit(_) => bail!("its result was wrong"),
        Outcome::Crash(crash) => bail!("{crash}"),
        Outcome::Asleep | Outcome::Timeout | Outcome::Cancelled => bail!("it hung"),
    }
}

fn located(program: &str) -> Result<String> {
    Ok(on_path(program).context("not on PATH")?.display().to_string())
}

fn verilator() -> Result<String> {
    let path = located("verilator")?;
    let banner =
        String::from_utf8_lossy(&Command::new("verilator").arg("--version").output()?.stdout).into_owned();
    let version = banner.split_whitespace().nth(1).with_context(|| format!("{path} does not run"))?;
    let major = version.split('.').next().and_then(|major| major.parse::<u32>().ok());
    ensure!(major >= Some(5), "{version} is older than 5");
    Ok(path)
}

/// Outside Debian, the plain `gdb` often knows every processor.
fn gdb() -> Result<String> {
    let path = located("gdb")?;
    let tried = Command::new("gdb").args(["-nx", "-batch", "-ex", "set architecture riscv:rv32"]).output()?;
    ensure!(tried.status.success(), "not on PATH, and {path} does not know RISC-V");
    Ok(path)
}
