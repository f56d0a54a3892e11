//! QEMU's command line, and a process that cannot outlive ours.

use crate::Error;
use rookery_abi::config::Config;
use rookery_monitor::layout::Layout;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

const QEMU: &str = "qemu-system-riscv32";

/// Killed and reaped when dropped.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub fn start(
    config: &Config,
    layout: Layout,
    monitor: &Path,
    device_tree: &Path,
    gdb: Option<u16>,
) -> Result<Process, Error> {
    // From QEMU 8 on, Zawrs is on by default and insists on the A extension, and ACPI tables are built.
    let (zawrs, acpi) = if version()? >= (8, 0) { (",zawrs=false", ",acpi=off") } else { ("", "") };
    // The debug triggers stay on, unused: QEMU 11.1 crashes without them.
    let mebibytes = layout.ram_bytes(config.scratchpad_bytes).div_ceil(1 << 20);
    let mut command = Command::new(QEMU);
    command
        .args(["-machine", &format!("virt{acpi}"), "-nodefaults", "-no-user-config", "-display", "none"])
        .args(["-cpu", &format!("rv32,a=false,pmp=false,h=false{zawrs}")])
        .args(["-smp", &config.cores.to_string(), "-m", &format!("{mebibytes}M")])
        .args(["-accel", "tcg,tb-size=64", "-icount", "shift=0,sleep=off"])
        .args(["-semihosting-config", "enable=on,target=native"])
        // Unlike most options, these two take their values as they are, commas and all.
        .arg("-bios")
        .arg(monitor)
        .arg("-dtb")
        .arg(device_tree)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        // Ctrl-C is for us alone, so that firmware still gets to report its threads.
        .process_group(0);
    if let Some(port) = gdb {
        command.args(["-S", "-gdb", &format!("tcp:127.0.0.1:{port}")]);
    }
    #[cfg(target_os = "linux")]
    tune_for_linux(&mut command, config.cores);
    command.spawn().map(Process).map_err(failed_to_start)
}

/// Nothing reads a device tree, and QEMU's time to make one grows with the square of the harts.
pub fn empty_device_tree() -> Vec<u8> {
    let tree = vm_fdt::FdtWriter::new().and_then(|mut tree| {
        let (root, chosen) = (tree.begin_node("")?, tree.begin_node("chosen")?);
        tree.end_node(chosen)?;
        tree.end_node(root)?;
        tree.finish()
    });
    tree.expect("the nodes are well formed")
}

/// Elsewhere QEMU ends at its next heartbeat, when it finds the pipes closed.
#[cfg(target_os = "linux")]
fn tune_for_linux(command: &mut Command, cores: u32) {
    /// Beyond this, clearing a huge page for each barely used scratchpad costs more than it saves.
    const MOST_CORES_WITH_HUGE_PAGES: u32 = 16;
    let (on, unused): (libc::c_ulong, libc::c_ulong) = (1, 0);
    // SAFETY: the closure only makes system calls, which is allowed between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            if cores > MOST_CORES_WITH_HUGE_PAGES {
                libc::prctl(libc::PR_SET_THP_DISABLE, on, unused, unused, unused);
            }
            Ok(())
        });
    }
}

fn failed_to_start(error: io::Error) -> Error {
    if error.kind() == io::ErrorKind::NotFound { Error::Missing } else { Error::Start(error) }
}

/// The major and minor version of the QEMU on `PATH`, if it is recent enough.
pub fn version() -> Result<(u32, u32), Error> {
    let output = Command::new(QEMU).arg("--version").process_group(0).output().map_err(failed_to_start)?;
    let text =
        String::from_utf8_lossy(if output.stdout.is_empty() { &output.stderr } else { &output.stdout });
    let banner = text.lines().next().unwrap_or_default();
    parse_version(banner).filter(|&version| version >= (7, 2)).ok_or_else(|| Error::Version(banner.into()))
}

fn parse_version(banner: &str) -> Option<(u32, u32)> {
    let mut numbers = banner.split_once("version ")?.1.split(['.', ' ']).map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}

pub fn debugger_advice(port: u16, [worker, manager]: &[PathBuf; 2]) -> String {
    format!(
        "waiting for a debugger, in which each core is a thread. In gdb-multiarch, enter:\n  \
         file {worker:?}\n  add-symbol-file {manager:?}\n  target remote 127.0.0.1:{port}"
    )
}

#[test]
fn versions_are_read_from_the_banner() {
    assert_eq!(parse_version("QEMU emulator version 7.2.22 (Debian 1:7.2+dfsg-7)"), Some((7, 2)));
    assert_eq!(parse_version("QEMU emulator version 10.0.0"), Some((10, 0)));
    assert_eq!(parse_version("not found"), None);
}
