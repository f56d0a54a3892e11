//! Checks of what only the models promise.

use super::SELF_CHECKING;
use crate::Subject;
use crate::firmware::{OPERATIONS, Program};
use crate::subject::Attempt;
use rookery_abi::config::MAX_CORES;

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

pub fn every_machine_keeps_the_contract(subject: Subject) {
    for (name, text) in rookery_machines::BUILT_IN.into_iter().skip(1) {
        let machine = rookery_machines::Description::parse(name, text).unwrap();
        for program in SELF_CHECKING {
            subject.attempt(program).with(|attempt| attempt.machine = machine.clone()).pass();
        }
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
