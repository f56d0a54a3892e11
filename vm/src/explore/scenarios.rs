//! For each mechanism, the race in which it is taken away.

use super::Scenario;
use super::steps::Step::{self, *};
use super::steps::{ARRAY, ENTRY, Int};
use rookery_abi::faults::Fault;
use std::vec::Vec;

/// All at the last core.
const X: Int = Int(2, 0);
const Y: Int = Int(2, 1);
const DATA: Int = Int(2, 2);
const ELEMENT: Int = Int(2, ARRAY);
const NEIGHBOUR: Int = Int(2, ARRAY + 1);

fn repeat(core: usize, steps: &[Step], times: usize) -> Vec<(usize, Step)> {
    steps.repeat(times).into_iter().map(|step| (core, step)).collect()
}

#[test]
fn a_home_and_another_core_lose_no_addition() {
    Scenario { prelude: Vec::new(), threads: [&[Add(X)], &[], &[Add(X), Load(X)]] }
        .check(&[Fault::AccessKeepsHome]);
}

#[test]
fn direct_reads_see_a_homes_writes_in_order() {
    let threads: [&[Step]; 3] =
        [&[Load(Y), Load(X), ReadAfter(DATA, 1)], &[], &[Write(DATA), Set(X), Set(Y)]];
    Scenario { prelude: repeat(0, &[Glance(DATA)], 1), threads }.check(&[Fault::DirectReadSkipsAcquire]);
}

#[test]
fn a_reader_with_a_right_misses_no_write() {
    let prelude =
        [repeat(1, &[Load(X)], 7), repeat(1, &[Glance(DATA)], 1), repeat(0, &[Glance(DATA)], 1)].concat();
    let threads: [&[Step]; 3] =
        [&[Write(DATA), Set(X), Load(Y)], &[Set(Y), Load(X), ReadAfter(DATA, 1)], &[]];
    Scenario { prelude, threads }.check(&[Fault::WriteKeepsReaders]);
}

#[test]
fn an_owner_and_its_rival_lose_no_addition() {
    let threads: [&[Step]; 3] = [&[Add(X), Load(X)], &[Add(X)], &[]];
    Scenario { prelude: repeat(0, &[Add(X)], 12), threads }.check(&[Fault::AccessKeepsOwner]);
}

#[test]
fn a_home_with_a_loan_sees_what_came_before_its_rivals_addition() {
    const ELSEWHERE: Int = Int(1, 0);
    let prelude = [(0, Add(X)), (2, Add(X)), (2, Glance(ELSEWHERE)), (0, Glance(ELSEWHERE))].into();
    let threads: [&[Step]; 3] = [&[Write(ELSEWHERE), Add(X)], &[], &[Add(X), ReadAfter(ELSEWHERE, 3)]];
    Scenario { prelude, threads }.check(&[Fault::AccessKeepsOwner, Fault::LoanSkipsAcquire]);
}

#[test]
fn combined_additions_each_count() {
    let prelude = [(0, Add(X)), (1, Add(X))].into();
    Scenario { prelude, threads: [&[Add(X)]; 3] }.check(&[Fault::CombiningForgetsWrite]);
}

#[test]
fn a_waiter_in_a_batch_misses_no_wake() {
    let threads: [&[Step]; 3] = [&[Await(X)], &[Add(Y), Add(Y)], &[Set(X), Wake(X)]];
    Scenario { prelude: [(1, Add(Y))].into(), threads }.check(&[]);
}

#[test]
fn a_kept_monitor_excludes_and_passes_writes_on() {
    const SECTION: &[Step] = &[Lock(X), Increment(DATA), Unlock(X)];
    let threads = [&[Lock(X), Increment(DATA), Unlock(X), Lock(X), Increment(DATA), Unlock(X)], SECTION, &[]];
    Scenario { prelude: repeat(0, SECTION, 20), threads }.check(&[Fault::RecallWithoutRelease]);
}

#[test]
fn a_kept_array_is_dropped_once_another_core_writes_it() {
    let threads: [&[Step]; 3] =
        [&[Write(ELEMENT), Set(X)], &[Load(X), ReadAfter(ELEMENT, 1), Load(X), ReadAfter(ELEMENT, 1)], &[]];
    Scenario { prelude: repeat(1, &[Glance(ELEMENT), Acquire], 3), threads }.check(&[Fault::WriteKeepsArray]);
}

#[test]
fn a_direct_write_is_ordered_for_the_home_and_for_a_reader_that_would_have_a_right() {
    let prelude = [repeat(2, &[Load(ENTRY)], 7), repeat(0, &[Glance(ENTRY), Glance(DATA)], 1)].concat();
    const READ: &[Step] = &[Load(ENTRY), ReadAfter(DATA, 1)];
    let threads = [&[Write(DATA), Set(ENTRY)], READ, READ];
    Scenario { prelude, threads }.check(&[Fault::DirectWriteWithoutRelease]);
}

#[test]
fn an_owner_that_stops_for_a_collection_loses_no_addition() {
    let threads: [&[Step]; 3] = [&[Add(X), Forget, Add(X)], &[Add(X)], &[]];
    Scenario { prelude: repeat(0, &[Add(X)], 12), threads }.check(&[]);
}

#[test]
fn a_kept_monitor_survives_a_collection_and_a_recall_together() {
    const SECTION: &[Step] = &[Lock(X), Increment(DATA), Unlock(X)];
    let threads: [&[Step]; 3] = [&[Lock(X), Forget, Increment(DATA), Unlock(X), Forget], SECTION, &[]];
    Scenario { prelude: repeat(0, SECTION, 20), threads }.check(&[]);
}

#[test]
fn a_sole_writer_sees_a_second_ones_write() {
    let prelude = [repeat(0, &[Write(ELEMENT), Acquire], 3), repeat(1, &[Glance(NEIGHBOUR)], 1)].concat();
    let threads: [&[Step]; 3] =
        [&[Load(X), ReadAfter(NEIGHBOUR, 1), Glance(ELEMENT)], &[Write(NEIGHBOUR), Set(X)], &[]];
    Scenario { prelude, threads }.check(&[Fault::SecondWriterKeepsFirst]);
}

#[test]
fn of_two_first_writers_neither_misses_the_other() {
    let prelude = [0, 1].map(|core| repeat(core, &[Acquire, Glance(ELEMENT)], 3)).concat();
    let threads: [&[Step]; 3] = [
        &[Write(ELEMENT), Add(X), ReadAfter(NEIGHBOUR, 1)],
        &[Write(NEIGHBOUR), Add(X), ReadAfter(ELEMENT, 1)],
        &[],
    ];
    Scenario { prelude, threads }.check(&[Fault::SecondWriterKeepsFirst]);
}

#[test]
fn a_relay_passes_on_no_copy_from_before_the_homes_write() {
    let prelude = [1, 0].map(|core| repeat(core, &[Glance(ELEMENT), Acquire], 3)).concat();
    let threads: [&[Step]; 3] =
        [&[Glance(ELEMENT)], &[Load(X), ReadAfter(ELEMENT, 1)], &[Write(ELEMENT), Set(X)]];
    Scenario { prelude, threads }.check(&[Fault::RelaysOutdatedCopy]);
}
