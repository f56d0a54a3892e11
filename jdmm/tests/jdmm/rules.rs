//! For each rule, a trace that keeps the rules up to its last record and breaks this one there.

use crate::script::*;
use rookery_abi::object::Ref;
use rookery_abi::trace::Action::*;
use rookery_abi::trace::{Head, VERSION};
use rookery_jdmm::{Checker, Fault, Rule, Violation};
use strum::IntoEnumIterator;

fn break_rule(rule: Rule, s: &mut Script) {
    match rule {
        Rule::Wf1 => s.fetch(0).read(A, X, 7),
        Rule::Wf2 => s.fetch(0).read(A, FLAG, 0),
        Rule::Wf4 => s.request(A).does(A, Lock),
        Rule::Wf5 => s.does(A, Lock).does(A, Lock).does(A, Unlock).does(B, Lock),
        Rule::Wf6 => s.fetch(0).write(A, X, 1).read(A, X, 0),
        Rule::Wf7 => s.request(B).fetch(MANAGER).raise_flag(A, 1).serve(B, VolatileRead, 0),
        Rule::Wf8 => s.fetch(1).write(H, X, 1).raise_flag(H, 1).see_flag(B, 1).read(B, X, 0),
        Rule::Wf9 => s.say(B.head(Finish)).write(B, X, 1),
        Rule::Wf10 => s.read(A, X, 0),
        Rule::Wf11 => s.fetch(0).invalidate(0).read(A, X, 0),
        Rule::Wf12 => s.say(Head::new(Fetch, 0).on(Ref::heap(HOME, 0x2000), 0, 16)),
        Rule::Wf13 => s.write(A, X, 1).write_back(0, X, 1).write_back(0, Y, 0),
        Rule::Wf14 => s.write(A, X, 1).write(A, X, 2).write_back(0, X, 1),
        Rule::Wf15 => s.fetch(0).does(A, Invalidate).does(A, Invalidate),
        Rule::Wf16 => s.fetch(1).write(A, X, 1).read(B, X, 1),
        Rule::Wf17 => s.request(A).serve(A, VolatileWrite, 1).write(A, X, 1),
        Rule::Wf18 => s.fetch(MANAGER).request(A).serve(A, VolatileRead, 0),
        Rule::Wf19 => s.say(Head::new(Share, 0).on(Ref::heap(HOME, 0x2000), 0, 16)),
        Rule::Wf20 => s
            .write(A, X, 1)
            .raise_flag(A, 1)
            .see_flag(B, 1)
            .write(B, X, 2)
            .write_back(1, X, 2)
            .write_back(0, X, 1),
        Rule::Wfe1 => s.fetch(2).migrate(A, 2).read(A.on(2), X, 0),
        Rule::Wfe2 => s.write(A, X, 1).migrate(A, 2),
    };
}

fn violation(build: impl FnOnce(&mut Script)) -> Violation {
    let mut script = Script::new();
    build(&mut script);
    match script.fault {
        Some(Fault::Broken(violation)) => *violation,
        other => panic!("expected a broken rule, found {other:?}"),
    }
}

#[test]
fn every_rule_can_be_broken() {
    for rule in Rule::iter() {
        let found = violation(|script| break_rule(rule, script));
        assert_eq!(found.rule, rule, "{found}");
    }
}

#[test]
fn a_report_names_the_rule_the_variable_and_the_actions() {
    let found = violation(|s| {
        s.fetch(1).does(A, Lock).write(A.line(5), X, 1).write_back(0, X, 1).does(A, Unlock);
        s.does(B, Lock).read(B.line(9), X, 0);
    });
    let expected = "\
rule WF-8 is broken on Box.x: a read sees a write that happens-before order has replaced
  initial value 0
  later write by thread @40000020 at Demo.run(Demo.java:5)
  #14 core 1: read Box.x = 0 by thread @40200020 at Demo.run(Demo.java:9)";
    assert_eq!(found.to_string(), expected);
}

#[test]
fn a_write_left_in_the_buffer_at_a_release_is_missed_at_the_home() {
    let found = violation(|s| _ = s.write(A, X, 1).raise_flag(A, 1).see_flag(H, 1).read(H, X, 0));
    assert_eq!(found.rule, Rule::Wf8);
}

#[test]
fn threads_act_only_between_their_start_and_their_finish() {
    let stranger = Actor::new(7);
    assert_eq!(violation(|s| _ = s.say(stranger.head(Start))).rule, Rule::Wf9);
    assert_eq!(violation(|s| _ = s.towards(A, Spawn, stranger).write(stranger, X, 1)).rule, Rule::Wf9);
    assert_eq!(violation(|s| _ = s.towards(A, Join, B)).rule, Rule::Wf9);
}

#[test]
fn weak_but_legal_behaviour_passes() {
    let mut s = Script::new();
    // Store buffering, then a stale read after the other's write has landed.
    s.fetch(0).fetch(1).write(A, X, 1).write(B, Y, 1).read(A, Y, 0).read(B, X, 0);
    s.write_back(0, X, 1).read(B, X, 0).read(H, X, 1);
    // Merged writes, and a migration with everything in order.
    s.write(B, Y, 2).write_back(1, Y, 2).migrate(B, 0).invalidate(0).fetch(0).read(B.on(0), Y, 2);
    assert_eq!(s.fault, None);
}

#[test]
fn a_look_at_the_header_leaves_the_cached_copy_alone() {
    let mut s = Script::new();
    s.fetch(0).write(H, X, 1).say(Head::new(Peek, 0)).fetch(0).read(A, X, 0);
    assert_eq!(s.fetch(0).read(A, X, 0).fault.iter().count(), 1);
}

#[test]
fn a_freed_object_leaves_no_history_to_its_successor() {
    let mut s = Script::new();
    s.write(H, X, 1).does(H, Free).does(H, Share).fetch(0).read(A, X, 0);
    assert_eq!(s.races(), [""; 0]);
}

#[test]
fn malformed_records_are_refused() {
    let refused = |records: &[&[u8]]| {
        let mut checker = Checker::new(&Names);
        matches!(records.iter().try_for_each(|record| checker.feed(record)), Err(Fault::Malformed { .. }))
    };
    let bytes = |head: Head| bytemuck::bytes_of(&head).to_vec();
    let begin = bytes(Head::new(Begin, 0).with(VERSION));
    assert!(!refused(&[&begin]));
    assert!(refused(&[&begin[..10]]));
    assert!(refused(&[&bytes(Head::new(Begin, 0).with(VERSION + 1))]));
    assert!(refused(&[&bytes(A.head(Start))]));
    assert!(refused(&[&begin, &bytes(Head::new(Start, 600))]));
    assert!(refused(&[&begin, &bytes(A.head(Read).on(BOX, X, 4))]));
}
