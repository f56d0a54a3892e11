//! Sends images to the simulated board through a pseudo-terminal, bit by bit.

use crate::cable::{Cable, Direction};
use crate::{RTL, simulator};
use anyhow::Result;
use rookery_boards::{Outcome, Report, Run, Streams};
use rookery_contract::firmware::Program;
use rookery_fpga::{Design, Device};
use serialport::{SerialPort, TTYPort};
use std::cell::Cell;
use std::fs::{self, Permissions};
use std::io::{self, Cursor};
use std::os::unix::fs::PermissionsExt;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::mpsc;

fn cable(tamper: impl FnMut(Direction, &mut Vec<u8>) -> bool + Send + 'static) -> Cable {
    Cable::to(simulator().start(None).unwrap(), tamper)
}

fn flash(cable: &Cable, run: &Run, streams: Streams) -> Result<Report> {
    Device::open(&cable.port)?.run(run, streams, &|_, _| ())
}

#[track_caller]
fn assert_says<T>(result: Result<T>, parts: &[&str]) {
    let message = format!("{:#}", result.err().expect("a failure"));
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

/// Once each way in the image or its acknowledgements, and once each way in the console's traffic.
pub fn corrupted_and_dropped_bytes_are_sent_again() {
    let text = "A line with the framing's own bytes: \u{6c0}\n".repeat(20);
    let in_image = |bytes: &[u8]| (bytes.len() > 3000).then_some(1000);
    let in_output = |bytes: &[u8]| bytes.windows(7).position(|word| word == b"framing");
    let in_input = |bytes: &[u8]| bytes.windows(5).position(|word| word == b"w\0\0\0n");
    let in_any = |bytes: &[u8]| (bytes.len() > 8).then_some(5);
    type Finder = fn(&[u8]) -> Option<usize>;
    let places: [(Direction, Finder); 4] = [
        (Direction::ToHost, in_any),
        (Direction::ToBoard, in_image),
        (Direction::ToBoard, in_input),
        (Direction::ToHost, in_output),
    ];
    let mut faults = places.into_iter().flat_map(|place| [(place, true), (place, false)]).peekable();
    let (injected, seen_faults) = mpsc::channel();
    let cable = cable(move |direction, bytes| {
        if let Some(&((wanted, find), drop)) = faults.peek()
            && let Some(place) = find(bytes).filter(|_| direction == wanted)
        {
            if drop {
                _ = bytes.remove(place)
            } else {
                bytes[place] ^= 0x04
            }
            injected.send(faults.next().is_some()).unwrap();
        }
        true
    });

    let sent = Cell::new((0, 0));
    let attempt =
        RTL.attempt(Program::Echo).with(|attempt| attempt.input = Box::new(Cursor::new(text.clone())));
    let seen = attempt.run_on(|run, streams| {
        let device = Device::open(&cable.port)?;
        assert_eq!(device.design, Design { tiles: 4, ..Design::default() });
        device.run(run, streams, &|done, total| sent.set((done, total)))
    });
    let seen = seen.unwrap();
    assert_eq!((seen.report.outcome, seen.output), (Outcome::Exit(0), text));
    assert_eq!(seen_faults.try_iter().count(), 8);
    assert!(matches!(sent.get(), (done, total) if done == total && total > 4096));
}

/// A lost acknowledgement repeats a write to a window that its core may have gone on to use for the next request.
pub fn requests_for_files_survive_a_lossy_cable() {
    let (mut bursts_left, mut has_begun) = (0, false);
    let (injected, faults) = mpsc::channel();
    let mut damages = 0..4;
    let cable = cable(move |direction, bytes| {
        has_begun |= direction == Direction::ToBoard && bytes.windows(6).any(|word| word == b"no fil");
        if has_begun && bytes.len() > 8 {
            bursts_left -= 1;
            if bursts_left < 0
                && let Some(damage) = damages.next()
            {
                // The first hits a reply on its way to the board. Growing gaps spread the rest over both directions.
                if damage % 2 == 0 {
                    bytes[5] ^= 0x04
                } else {
                    _ = bytes.remove(5)
                }
                injected.send(direction == Direction::ToBoard).unwrap();
                bursts_left = 1 + damage;
            }
        }
        true
    });
    let seen = RTL.attempt(Program::Requests).run_on(|run, streams| flash(&cable, run, streams)).unwrap();
    assert_eq!(seen.report.outcome, Outcome::Exit(0));
    let faults: Vec<_> = faults.try_iter().collect();
    assert!(faults.len() == 4 && faults.contains(&true) && faults.contains(&false), "{faults:?}");
}

/// More output waits at each poll than the chip's FIFO could hold.
pub fn a_flood_of_output_passes_through_the_fifo() {
    let text: String = (0..200).map(|line| format!("{line} \u{6c0}\n")).collect();
    let (longest, replies) = mpsc::channel();
    let cable =
        cable(move |direction, bytes| direction == Direction::ToBoard || longest.send(bytes.len()).is_ok());
    let attempt =
        RTL.attempt(Program::Echo).with(|attempt| attempt.input = Box::new(Cursor::new(text.clone())));
    let seen = attempt.run_on(|run, streams| flash(&cable, run, streams)).unwrap();
    assert_eq!((seen.report.outcome, seen.output), (Outcome::Exit(0), text));
    assert!(matches!(replies.try_iter().max(), Some(240..=512)));
}

/// As after a `flash` that was killed.
pub fn a_board_can_be_flashed_again_while_it_runs() {
    let cable = cable(|_, _| true);
    let abandon = |run: &Run, streams: Streams| {
        let Streams { input, records, log, .. } = streams;
        let progress = &mut |cycles| assert!(cycles == 0 || panic::resume_unwind(Box::new("killed")));
        let (output, error) = (&mut io::sink(), &mut io::sink());
        flash(&cable, run, Streams { input, output, error, records, log, progress })
    };
    let killed = panic::catch_unwind(AssertUnwindSafe(|| RTL.attempt(Program::SpinForEver).run_on(abandon)));
    assert_eq!(killed.err().unwrap().downcast_ref(), Some(&"killed"));

    let seen = RTL.attempt(Program::RollCall).run_on(|run, streams| flash(&cable, run, streams)).unwrap();
    assert_eq!((seen.report.outcome, &*seen.output), (Outcome::Exit(7), "000\n001\n002\n"));
}

pub fn an_unplugged_cable_is_reported() {
    let cable = cable(|_, bytes| bytes.len() < 1000);
    let seen = RTL.attempt(Program::RollCall).run_on(|run, streams| flash(&cable, run, streams));
    assert_says(seen, &["lost the board on /dev/", "Check its USB cable"]);
}

pub fn a_silent_port_is_reported() {
    let (_far_end, terminal) = TTYPort::pair().unwrap();
    assert_says(Device::open(Path::new(&terminal.name().unwrap())), &["no Rookery board answers", "--port"]);
}

pub fn a_forbidden_port_is_reported() {
    let (_far_end, terminal) = TTYPort::pair().unwrap();
    let port = terminal.name().unwrap();
    fs::set_permissions(&port, Permissions::from_mode(0o000)).unwrap();
    let as_a_user = std::thread::spawn(move || {
        #[cfg(target_os = "linux")]
        // SAFETY: it affects only this thread's access to files, and only if the tests run as root.
        unsafe {
            libc::setfsuid(u16::MAX.into())
        };
        Device::open(Path::new(&port)).map(drop)
    });
    assert_says(as_a_user.join().unwrap(), &["no permission to use /dev/", "usermod -aG dialout"]);
}

pub fn what_the_board_cannot_hold_is_refused() {
    let cable = cable(|_, _| true);
    let too_many = RTL.attempt(Program::RollCall).with(|attempt| attempt.config.cores = 5);
    assert_says(too_many.run_on(|run, streams| flash(&cable, run, streams)), &["has 4 tiles", "--cores 4"]);

    let largest = rookery_fpga::largest_scratchpad(4);
    let roomy = RTL.attempt(Program::RollCall).with(|attempt| attempt.config.scratchpad_bytes = largest);
    let too_large =
        roomy.run_on(|run, streams| flash(&cable, &Run { program: &vec![0; 21 << 19], ..*run }, streams));
    assert_says(too_large, &["the image is too large", "--memory 5120K"]);
}
