//! Puts each fault into the real VM and manager, and sees that something notices.

use rookery::cache::Cache;
use rookery::options::MachineOptions;
use rookery::progress::Progress;
use rookery::{Audit, Image, Input, Launch, Machine, Toolchain, litmus::Batch};
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_boards::{Outcome, Streams};
use rookery_jdmm::symbols::Linked;
use rookery_jdmm::{Rule, litmus};
use std::io;
use std::ops::Range;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use strum::IntoEnumIterator;

const SEEDS: Range<u64> = 1..9;
/// How often a machine may consult its host before it counts as hung. The longest scenario needs a tenth of this.
const HEARTBEATS: u32 = 1000;

static PITFALLS: LazyLock<Image> = LazyLock::new(|| {
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/programs/memory/Pitfalls.java");
    Toolchain::new(Cache::none(), Progress::default()).build(&Input::new(source)).unwrap()
});

/// The scenario of `Pitfalls.java` that a fault spoils, an option that it needs, and the rule that it breaks.
/// The model has nothing to say about lost wake-ups, deadlock or final fields.
fn expectation(fault: Fault) -> (&'static str, Option<&'static str>, Option<Rule>) {
    let (migrate, through) = (Some("--stress=migrate"), Some("--write-policy=through"));
    match fault {
        Fault::InvalidateAtRequest => ("refilled-while-waiting", None, Some(Rule::Wf8)),
        Fault::FetchOvertakesPut => ("reread-after-fence", None, Some(Rule::Wf6)),
        Fault::OverlappingPuts => ("repeated-writes", through, Some(Rule::Wf14)),
        Fault::WholeWordWriteBack => ("neighbouring-bytes", None, Some(Rule::Wf13)),
        Fault::SwallowedNotify => ("notify-after-others-left", None, None),
        Fault::EscapeForgetsLock => ("escape-while-locked", None, Some(Rule::Wf5)),
        Fault::SendWithoutDraining => ("floods-both-ways", None, None),
        Fault::StaleBehindFinal => ("behind-final-field", None, None),
        Fault::WholeWordAtomic => ("atomic-beside-plain", None, Some(Rule::Wf13)),
        Fault::VolatileWriteKeepsCopy => ("mixed-modes", None, Some(Rule::Wf8)),
        Fault::AtomicWithoutRelease => ("mixed-modes", None, Some(Rule::Wf8)),
        Fault::SkippedInvalidation => ("relay", None, Some(Rule::Wf8)),
        Fault::ReleaseWithoutWaiting => ("relay", None, Some(Rule::Wf8)),
        Fault::VolatileWriteWithoutWaiting => ("mixed-modes", None, Some(Rule::Wf17)),
        Fault::DoubleGrant => ("refilled-while-waiting", None, Some(Rule::Wf5)),
        Fault::MigrationWithoutWriteBack => ("long-stretch", migrate, Some(Rule::Wfe2)),
        Fault::ArrivalWithoutInvalidation => ("long-stretch", migrate, Some(Rule::Wfe1)),
        Fault::WriteKeepsReaders => ("flag-after-many-reads", None, Some(Rule::Wf8)),
        Fault::CombiningForgetsWrite => ("counted-together", None, Some(Rule::Wf7)),
        Fault::KeepsUnfrozen => ("final-set-late", None, Some(Rule::Wf11)),
        Fault::AccessKeepsOwner => ("counted-after-one-alone", None, Some(Rule::Wf8)),
        Fault::PromisesTooManyStarts => ("started-in-a-loop", Some("--cores=16"), None),
        Fault::AccessKeepsHome => ("counted-at-home", None, Some(Rule::Wf17)),
        Fault::RecallWithoutRelease => ("locked-after-one-alone", None, Some(Rule::Wf8)),
        Fault::WriteKeepsArray => ("table-changed-by-reader", None, Some(Rule::Wf8)),
        Fault::RelaysOutdatedCopy => ("table-changed-by-home", None, Some(Rule::Wf8)),
        Fault::SecondWriterKeepsFirst => ("rows-changing-hands", None, Some(Rule::Wf8)),
        Fault::DirectWriteWithoutRelease => ("value-replaced-in-map", None, Some(Rule::Wf8)),
        Fault::FetchesAheadOverCopy => ("list-reread", None, Some(Rule::Wf6)),
        Fault::FetchOvertakesBypass => ("stored-then-read", None, Some(Rule::Wf6)),
        Fault::LoanSkipsAcquire => ("turns-with-home", None, Some(Rule::Wf8)),
        Fault::DirectReadSkipsAcquire => ("relay", None, Some(Rule::Wf8)),
    }
}

/// The faults before those of the new mechanisms are put into the paper's protocol.
fn machine(option: Option<&str>, fault: Option<Fault>) -> Machine {
    let cores = Some("--cores=4").filter(|_| !option.is_some_and(|option| option.starts_with("--cores")));
    let words: Vec<_> = ["--board=host"].into_iter().chain(cores).chain(option).collect();
    let mut machine = MachineOptions::parse(&words).unwrap().machine().unwrap();
    machine.config.fault = fault.map_or(0, |fault| fault as u32);
    if fault.is_some_and(|fault| (fault as u32) < Fault::WriteKeepsReaders as u32) {
        machine.config.mechanisms = Mechanisms::PAPER;
    }
    machine
}

/// Whether the scenario holds, and the rule that the run broke if it was traced.
fn play(scenario: &str, mut machine: Machine, seed: u64, trace: bool) -> (bool, Option<Rule>) {
    (machine.config.seed, machine.config.trace) = (seed, trace);
    let (symbols, cancel) = (Linked(&PITFALLS.program.code), AtomicBool::new(false));
    let (mut audit, mut output, mut heartbeats) = (Audit::new(&symbols), Vec::new(), 0);
    let streams = Streams {
        input: Box::new(io::empty()),
        output: &mut output,
        error: &mut io::sink(),
        records: &mut |_, record| audit.take(record),
        log: &mut |_| {},
        progress: &mut |_| {
            heartbeats += 1;
            cancel.store(heartbeats > HEARTBEATS, Ordering::Relaxed);
        },
    };
    let launch = Launch { arguments: vec![scenario.into()], ..Launch::default() };
    let ended =
        machine.run(&PITFALLS, &launch, streams, &cancel).is_ok_and(|run| run.outcome == Outcome::Exit(0));
    let broken = audit.fault.map(|fault| match fault {
        rookery_jdmm::Fault::Broken(violation) => violation.rule,
        malformed => panic!("{scenario}: {malformed}"),
    });
    (ended && output == format!("{scenario} holds\n").as_bytes(), broken)
}

#[test]
fn without_its_fault_each_scenario_holds_and_keeps_the_rules() {
    for (scenario, option, _) in Fault::iter().map(expectation) {
        for seed in SEEDS {
            let mut machine = machine(option, None);
            if seed > SEEDS.end - 4 {
                machine.config.mechanisms = Mechanisms::PAPER;
            }
            assert_eq!(play(scenario, machine, seed, seed % 2 == 0), (true, None), "{scenario}, seed {seed}");
        }
    }
}

#[test]
fn each_fault_spoils_its_scenario() {
    let goes_unnoticed = |&fault: &Fault| {
        let (scenario, option, _) = expectation(fault);
        SEEDS.into_iter().all(|seed| play(scenario, machine(option, Some(fault)), seed, false).0)
    };
    assert_eq!(Fault::iter().filter(goes_unnoticed).collect::<Vec<_>>(), []);
}

#[test]
fn the_checker_names_the_rule_that_each_fault_breaks() {
    let missed = |fault| {
        let (scenario, option, rule) = expectation(fault);
        let rule = rule?;
        let broken = |seed| play(scenario, machine(option, Some(fault)), seed, true).1;
        let found: Vec<Rule> = SEEDS.filter_map(broken).collect();
        (!found.contains(&rule)).then_some((fault, rule, found))
    };
    assert_eq!(Fault::iter().filter_map(missed).collect::<Vec<_>>(), []);
}

#[test]
fn litmus_tests_show_forbidden_outcomes_of_a_faulty_machine() {
    let cases = [
        (Fault::SkippedInvalidation, "mp-cached-volatile"),
        (Fault::WholeWordWriteBack, "tearing-bytes"),
        (Fault::AtomicWithoutRelease, "mp-volatile"),
    ];
    let mut toolchain = Toolchain::new(Cache::none(), Progress::default());
    for (fault, name) in cases {
        let tests = litmus::suite().into_iter().filter(|test| test.name == name).collect();
        let batch = Batch::build(tests, &mut toolchain).unwrap();
        let tally = batch.run(&machine(None, Some(fault)), 100, |_| {}).unwrap();
        assert!(tally.judge(0, &batch.tests[0]).unwrap().failures().next().is_some(), "{fault:?}");
    }
}
