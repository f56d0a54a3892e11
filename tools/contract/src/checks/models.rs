//! Checks of what only the models promise.

use super::SELF_CHECKING;
use crate::Subject;
use crate::firmware::{OPERATIONS, Program};
use crate::subject::{Attempt, Seen};
use rookery_abi::config::MAX_CORES;
use rookery_boards::Outcome;
use std::io::{self, Cursor, Read};
use std::time::Duration;

fn on_the_cube(subject: Subject, program: Program) -> Attempt {
    subject.attempt(program).with(|attempt| attempt.config.cores = MAX_CORES)
}

pub fn the_whole_cube_answers(subject: Subject) {
    let seen = on_the_cube(subject, Program::RollCall).run();
    assert_eq!(seen.output, (0..MAX_CORES - 1).map(|core| format!("{core:03}\n")).collect::<String>());
}

pub fn latencies_follow_the_mesh(subject: Subject) {
    on_the_cube(subject, Program::Latencies).pass();
}

pub fn a_flood_loses_nothing(subject: Subject) {
    subject.attempt(Program::WholeAndInOrder).with(|attempt| attempt.config.cores = 128).pass();
}

pub fn seeds_keep_the_contract(subject: Subject) {
    for (program, seed) in SELF_CHECKING.into_iter().zip(1..) {
        subject.attempt(program).with(|attempt| attempt.config.seed = seed).pass();
    }
}

pub fn a_seed_repeats_its_run(subject: Subject) {
    let reports = |program| {
        [0, 1, 2].map(|seed| {
            let attempt = subject.attempt(program);
            attempt.with(|attempt| (attempt.config.cores, attempt.config.seed) = (16, seed)).run().report
        })
    };
    assert_eq!(reports(Program::WholeAndInOrder), reports(Program::WholeAndInOrder));
    let [plain, first, second] = reports(Program::RollCall).map(|report| report.cycles);
    assert!(plain < first && plain < second && first != second, "{plain}, {first}, {second}");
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

pub fn an_instruction_is_a_cycle(subject: Subject) {
    subject.attempt(Program::CountedLoop).pass();
}

pub fn software_arithmetic_is_exact(subject: Subject) {
    let seen = subject.attempt(Program::Floats).pass();
    assert_eq!(seen.records.len(), OPERATIONS.len());
    for (operation, (_, record)) in OPERATIONS.iter().zip(seen.records) {
        assert_eq!(record, operation.digest().to_le_bytes(), "{}", operation.name);
    }
}
