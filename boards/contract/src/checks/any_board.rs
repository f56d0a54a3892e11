//! Checks that hold on hardware as well as on the models.

use crate::Subject;
use crate::firmware::{Program, record};
use crate::subject::{Attempt, Seen};
use rookery_boards::{Level, Log, Outcome};
use std::io::{self, Cursor, Read};
use std::time::Duration;

pub fn is_refused(subject: Subject, program: Program, message: &str) {
    let crash = subject.attempt(program).crash();
    assert!(crash.core == 1 && crash.message.starts_with(message), "{crash}");
}

pub fn output_follows_messages(subject: Subject) {
    let seen = subject.attempt(Program::RollCall).run();
    assert_eq!(
        (seen.report.outcome, &*seen.output, &*seen.error),
        (Outcome::Exit(7), "000\n001\n002\n", "done\n")
    );
}

pub fn long_writes_arrive_whole(subject: Subject) {
    let mut records = subject.attempt(Program::LongWrites).pass().records;
    records.sort_by_key(|&(core, _)| core);
    let expected =
        (0..3).flat_map(|core| [0, 64, 65, 200].map(|length| (core, record(core)[..length].to_vec())));
    assert_eq!(records, expected.collect::<Vec<_>>());
}

pub fn input_is_echoed(subject: Subject) {
    let text = "größer als 64 Bytes\n".repeat(15);
    let attempt =
        subject.attempt(Program::Echo).with(|attempt| attempt.input = Box::new(Cursor::new(text.clone())));
    assert_eq!(attempt.pass().output, text);
}

pub fn logs_are_decoded(subject: Subject) {
    let logs = |level| subject.attempt(Program::Logs).with(|attempt| attempt.log_level = level).pass().logs;
    let expected = [
        Log { core: 1, level: Level::Warn, text: "twelve is 0xc".into() },
        Log { core: 3, level: Level::Info, text: "asked by 1".into() },
    ];
    assert_eq!(logs(Some(Level::Info)), expected);
    assert_eq!(logs(None), []);
}

pub fn a_panic_names_its_line(subject: Subject) {
    let crash = subject.attempt(Program::Panic).crash();
    let line = crash.source.as_ref().expect("a source line").1;
    let expected =
        format!("core 2 crashed at boards/contract/src/firmware/runtime.rs:{line}: line {line} gave up");
    assert_eq!(crash.to_string(), expected);
}

pub fn a_fault_names_its_line(subject: Subject) {
    let (file, line) = subject.attempt(Program::StoreToImage).crash().source.expect("a source line");
    assert_eq!(file, "boards/contract/src/firmware/forbidden.rs");
    let text = include_str!("../firmware/forbidden.rs").lines().nth(line as usize - 1).unwrap_or_default();
    assert!(text.contains("asm!") || text.contains("store_to_image"), "line {line} is {text:?}");
}

pub fn traffic_is_counted(subject: Subject) {
    let report = subject.attempt(Program::ManyInFlight).pass().report;
    let first = report.cores[0].statistics;
    assert_eq!((first.messages_sent, first.dma_gets, first.dma_puts, first.dma_bytes), (0, 50, 50, 400));
    assert!((100..report.cycles).contains(&first.instructions), "{report:?}");

    let cores = subject.attempt(Program::WholeAndInOrder).pass().report.cores;
    assert_eq!(cores.iter().map(|core| core.statistics.messages_sent).collect::<Vec<_>>(), [0, 80, 80, 0]);
}

/// Holds up a chain of readers.
struct Pause(Duration);

impl Read for Pause {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        std::thread::sleep(self.0);
        Ok(0)
    }
}

fn echo_with_pause(subject: Subject, milliseconds: u64) -> Seen {
    let input = Cursor::new("first\n")
        .chain(Pause(Duration::from_millis(milliseconds)))
        .chain(Cursor::new("second\n"));
    let seen = subject.attempt(Program::Echo).with(|attempt| attempt.input = Box::new(input)).pass();
    assert_eq!(seen.output, "first\nsecond\n");
    seen
}

pub fn the_pace_of_input_does_not_show(subject: Subject) {
    assert_eq!(echo_with_pause(subject, 0).report, echo_with_pause(subject, 50).report);
}

pub fn late_input_arrives(subject: Subject) {
    echo_with_pause(subject, 1300);
}

fn assert_last_words(attempt: Attempt, outcome: Outcome) {
    let mut seen = attempt.run();
    seen.records.sort();
    assert_eq!(seen.report.outcome, outcome);
    assert_eq!(seen.records, [0, 1, 2].map(|core| (core, b"last words".to_vec())));
}

pub fn sleepers_get_last_words(subject: Subject) {
    assert_last_words(subject.attempt(Program::SleepForEver), Outcome::Asleep);
}

pub fn a_timeout_allows_last_words(subject: Subject) {
    let attempt =
        subject.attempt(Program::SpinForEver).with(|attempt| attempt.timeout = Duration::from_millis(200));
    assert_last_words(attempt, Outcome::Timeout);
}

pub fn a_cancelled_run_says_so(subject: Subject) {
    assert_last_words(
        subject.attempt(Program::SpinForEver).with(|attempt| attempt.cancelled = true),
        Outcome::Cancelled,
    );
}
