//! The ULX3S on the host's USB. One FT231X is both its JTAG cable and its serial port.

use crate::ft231x::{self, BAUD, USB_ID};
use anyhow::{Context, Result, anyhow, bail, ensure};
use serialport::{ClearBuffer, SerialPort, SerialPortInfo, SerialPortType, TTYPort};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

const READ_TIMEOUT: Duration = Duration::from_millis(50);
/// The loader takes the chip from the serial driver, and the port needs a moment to come back.
const REAPPEARANCE: Duration = Duration::from_secs(5);
const LOADER: &str = "openFPGALoader";

/// The serial port of the one board that is attached.
pub fn find_port() -> Result<PathBuf> {
    choose_port(&serialport::available_ports().unwrap_or_default())
}

fn choose_port(ports: &[SerialPortInfo]) -> Result<PathBuf> {
    let is_board = |port: &&SerialPortInfo| {
        // macOS lists each port twice, and its `tty.` names wait for a carrier.
        matches!(&port.port_type, SerialPortType::UsbPort(usb) if (usb.vid, usb.pid) == USB_ID)
            && !port.port_name.starts_with("/dev/tty.")
    };
    match ports.iter().filter(is_board).map(|port| &*port.port_name).collect::<Vec<_>>()[..] {
        [name] => Ok(name.into()),
        [] => bail!(
            "found no ULX3S. Connect its US1 socket with a cable that carries data, or name its serial port with \
             --port. Without a board, use: rookery run --board rtl"
        ),
        ref names => {
            bail!("several devices could be the ULX3S: {}. Choose one with --port", names.join(", "))
        }
    }
}

pub(crate) fn open_port(path: &Path) -> Result<TTYPort> {
    let name = path.display();
    let opened = serialport::new(path.to_string_lossy(), BAUD).timeout(READ_TIMEOUT).open_native();
    let port = opened.map_err(|error| match error.kind() {
        _ if !path.exists() => {
            anyhow!("there is no port {name}. Connect the board, or leave --port out to search")
        }
        serialport::ErrorKind::Io(ErrorKind::PermissionDenied) => anyhow!(
            "no permission to use {name}. Join the group that owns it, and log in again: \
             sudo usermod -aG dialout $USER"
        ),
        _ => anyhow!(
            "cannot use {name} as a serial port: {error}. Check --port, and that no other program has it"
        ),
    })?;
    port.clear(ClearBuffer::All).with_context(|| format!("cannot use {name} as a serial port"))?;
    ft231x::lower_latency(&port);
    Ok(port)
}

/// Configures the FPGA of the board at `port`, until its power goes. Its flash memory is left alone.
pub fn load_bitstream(port: &Path, bitstream: impl FnOnce() -> Result<PathBuf>) -> Result<()> {
    // Making a bitstream takes a while, so what can be found wrong first is.
    drop(open_port(port)?);
    let loader = || {
        let mut loader = Command::new(LOADER);
        loader.stdin(Stdio::null());
        loader
    };
    let missing = || format!("cannot start {LOADER}. Run: {}", rookery_boards::remedy("loader"));
    loader().arg("--Version").output().with_context(missing)?;

    let bitstream = std::path::absolute(bitstream()?)?;
    let mut load = loader();
    load.args(["--board", "ulx3s", "--write-sram", "--file-type", "bit", "--bitstream"]).arg(bitstream);
    // The loader needs udev to find a cable by its port. Elsewhere it takes the first.
    if cfg!(target_os = "linux") {
        load.arg("--device").arg(port.canonicalize()?);
    }
    let ran = load.output().with_context(missing)?;
    ensure!(
        ran.status.success(),
        "{LOADER} could not load the bitstream. Check the cable, and that its udev rules are installed and you \
         are in the group plugdev. It said:\n{}",
        String::from_utf8_lossy(&[ran.stdout, ran.stderr].concat()).trim_end()
    );
    let loaded = Instant::now();
    while open_port(port).is_err() && loaded.elapsed() < REAPPEARANCE {
        thread::sleep(READ_TIMEOUT);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use serialport::UsbPortInfo;

    fn usb(name: &str, (vid, pid): (u16, u16)) -> SerialPortInfo {
        let info = UsbPortInfo { vid, pid, serial_number: None, manufacturer: None, product: None };
        SerialPortInfo { port_name: name.into(), port_type: SerialPortType::UsbPort(info) }
    }

    #[test]
    fn the_board_is_found_among_other_ports_if_there_is_exactly_one() {
        let ports = [usb("modem", (0x0403, 0x6001)), usb("first", USB_ID), usb("second", USB_ID)];
        assert!(choose_port(&ports[..1]).unwrap_err().to_string().starts_with("found no ULX3S"));
        assert_eq!(choose_port(&ports[..2]).unwrap(), Path::new("first"));
        assert!(
            choose_port(&ports).unwrap_err().to_string().contains("first, second. Choose one with --port")
        );
    }
}
