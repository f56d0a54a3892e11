//! What the host must see, and on which boards.

mod any_board;
mod models;

use crate::Subject;
use crate::firmware::Program;
use libtest_mimic::Trial;
use rookery_machines::Description;

/// A machine on which four cores queue for links and buses.
const CONTENDED: &str = "format = 1
    mesh = { cores_per_board = 1, boards = [2, 2, 1], link_bytes_per_cycle = 1.5, bus_bytes_per_cycle = 3, header_bytes = 8 }
    transfers.in_flight = 2";

/// Programs that make their own assertions.
const SELF_CHECKING: [Program; 11] = [
    Program::BootBlock,
    Program::Allocator,
    Program::WholeAndInOrder,
    Program::Capacity,
    Program::MutualFlood,
    Program::PrivateMemory,
    Program::AnyRange,
    Program::ManyInFlight,
    Program::NoTearing,
    Program::Deadlines,
    Program::Requests,
];
const SELF_CHECKING_ON_MODELS: [Program; 3] =
    [Program::LandAtCompletion, Program::LongSleep, Program::HotPort];

/// Programs that must crash, and the start of the message.
const BAD_COMMANDS: [(Program, &str); 3] = [
    (Program::TransferPastScratchpad, "Put command with a parameter out of range"),
    (Program::SendToNobody, "Send command with a parameter out of range"),
    (Program::EmptyMessage, "Send command with a parameter out of range"),
];
const BAD_INSTRUCTIONS: [(Program, &str); 7] = [
    (Program::LoadPastScratchpad, "forbidden load from 0x80080000"),
    (Program::StoreToImage, "forbidden store to 0x10180000"),
    (Program::JumpToScratchpad, "forbidden jump to 0x80000000"),
    (Program::JumpPastImage, "forbidden jump to 0x10181000"),
    (Program::Atomic, "forbidden instruction at 0x100"),
    (Program::Privileged, "forbidden instruction at 0x100"),
    (Program::StackOverflow, "the firmware's stack overflowed"),
];

/// Every test that applies to a board.
pub fn trials(subject: Subject) -> Vec<Trial> {
    let mut trials = Vec::new();
    let mut add = |name: String, check: Box<dyn FnOnce() + Send>| {
        trials.push(Trial::test(format!("contract::{}::{name}", subject.name), || {
            check();
            Ok(())
        }));
    };
    macro_rules! add {
        ($module:ident: $($check:ident),*) => {
            $(add(stringify!($check).into(), Box::new(move || $module::$check(subject)));)*
        };
    }

    for program in
        SELF_CHECKING.into_iter().chain(SELF_CHECKING_ON_MODELS.into_iter().filter(|_| subject.is_model))
    {
        let is_late = program == Program::Deadlines && subject.has_real_time;
        let program = if is_late { Program::DeadlinesInRealTime } else { program };
        add(format!("{program:?}"), Box::new(move || _ = subject.attempt(program).pass()));
    }
    for (program, message) in
        BAD_COMMANDS.into_iter().chain(BAD_INSTRUCTIONS.into_iter().filter(|_| subject.runs_risc_v))
    {
        add(format!("{program:?}"), Box::new(move || any_board::is_refused(subject, program, message)));
    }
    add!(any_board: output_follows_messages, long_writes_arrive_whole, input_is_echoed, logs_are_decoded,
        a_panic_names_its_line, traffic_is_counted, late_input_arrives,
        sleepers_get_last_words, a_timeout_allows_last_words, a_cancelled_run_says_so);
    if !subject.has_real_time {
        add!(any_board: the_pace_of_input_does_not_show);
    }
    if subject.runs_risc_v {
        add!(any_board: a_fault_names_its_line);
    }
    if subject.is_model {
        add!(models: the_whole_cube_answers, latencies_follow_the_mesh, a_flood_loses_nothing, seeds_keep_the_contract,
            a_seed_repeats_its_run);
    }
    if subject.name == Subject::SIM.name {
        add!(models: every_machine_keeps_the_contract);
    }
    if subject.is_model && subject.runs_risc_v {
        add!(models: an_instruction_is_a_cycle, software_arithmetic_is_exact);
    }
    trials
}

/// Tests that both engines of the sim board give all that QEMU does, cycle for cycle and fault for fault.
pub fn trials_of_equality() -> Vec<Trial> {
    let faulting = BAD_COMMANDS.into_iter().chain(BAD_INSTRUCTIONS).map(|(program, _)| program);
    let programs = SELF_CHECKING.into_iter().chain([Program::RollCall]).chain(faulting);
    let trial = |(program, turn): (Program, u64)| {
        Trial::test(format!("contract::sim::equals_qemu::{program:?}"), move || {
            let machines = [Description::ideal().clone(), Description::parse("", CONTENDED).unwrap()];
            let [qemu, sim, interpreted] =
                [Subject::QEMU, Subject::SIM, Subject::SIM_INTERPRETED].map(|subject| {
                    let attempt = subject.attempt(program).with(|attempt| attempt.config.seed = turn % 3);
                    let seen =
                        attempt.with(|attempt| attempt.machine = machines[turn as usize % 2].clone()).run();
                    (seen.report, seen.output, seen.records)
                });
            assert_eq!(sim, qemu);
            assert_eq!(interpreted, qemu);
            Ok(())
        })
    };
    programs.zip(0..).map(trial).collect()
}
