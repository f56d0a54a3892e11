//! How much memory the checker takes, and that it forgets nothing that matters.

use crate::script::*;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_abi::trace::Action::{self, *};
use rookery_abi::trace::Head;
use rookery_jdmm::{Fault, Rule};

const ARRAY: Ref = Ref::heap(HOME, 0x2000);

/// The most bytes that were allocated at once.
fn peak(play: impl FnOnce(&mut Script)) -> u64 {
    let counts = allocation_counter::measure(|| {
        let mut s = Script::new();
        play(&mut s);
        assert_eq!(s.races(), [""; 0]);
    });
    counts.bytes_max
}

fn element(s: &mut Script, by: Actor, action: Action, index: u32, value: u32) {
    s.word(by.head(action), ARRAY, ARRAY_ELEMENTS + 4 * index, value);
}

fn scrambled(index: u32) -> u32 {
    index.wrapping_mul(0x9E37_79B9)
}

/// `B` fetches an array of zeros and so does `A`, which then fills it. No cache is ever dropped.
fn fill(s: &mut Script, length: u32) {
    let bytes = ARRAY_ELEMENTS + 4 * length;
    s.say(Head::new(Share, HOME).on(ARRAY, 0, bytes).with(INTS));
    s.say(B.head(Fetch).on(ARRAY, 0, bytes)).say(A.head(Fetch).on(ARRAY, 0, bytes));
    for index in 0..length {
        element(s, A.line(1), Write, index, scrambled(index));
        element(s, A, WriteBack, index, scrambled(index));
    }
}

/// A thread on the core that is the home of `BOX`.
fn numbered(number: u32) -> Actor {
    Actor { thread: Ref::heap(7, 0x100 + 8 * number), ..H }
}

fn count_locked(s: &mut Script, by: Actor, count: u32) {
    s.does(by, Lock).read(by.line(1), X, count).write(by.line(1), X, count + 1).does(by, Unlock);
}

#[test]
fn an_element_takes_a_few_bytes_and_keeps_its_value() {
    let [small, large] = [200_000, 600_000].map(|length| {
        peak(|s| {
            fill(s, length);
            s.raise_flag(A, 1).see_flag(H, 1);
            (0..length).for_each(|index| element(s, H.line(2), Read, index, scrambled(index)));
        })
    });
    assert!(large - small < 400_000 * 24, "{small}, then {large}");
}

#[test]
fn an_element_that_was_used_long_ago_still_has_its_race_and_its_rules() {
    let long_after = |then: fn(&mut Script)| {
        let mut s = Script::new();
        fill(&mut s, 50_000);
        then(&mut s);
        s
    };
    let races = long_after(|s| element(s, B.line(2), Read, 7, 0)).races();
    assert!(races.len() == 1 && races[0].contains("element 7 of an int[]"), "{races:?}");
    let broken = |then| match long_after(then).fault {
        Some(Fault::Broken(violation)) => violation.rule,
        other => panic!("{other:?}"),
    };
    assert_eq!(broken(|s| element(s, H, Read, 7, 1)), Rule::Wf1);
    assert_eq!(broken(|s| element(s, B, Read, 7, scrambled(7))), Rule::Wf16);
    assert_eq!(broken(|s| element(s.raise_flag(A, 1).see_flag(B, 1), B, Read, 7, 0)), Rule::Wf8);
}

#[test]
fn threads_that_live_together_share_their_clocks() {
    const THREADS: u32 = 5000;
    let bytes = peak(|s| {
        (0..THREADS).for_each(|number| _ = s.spawn(A, numbered(number)));
        (0..THREADS).for_each(|number| count_locked(s, numbered(number), number));
    });
    assert!(bytes < u64::from(THREADS) * 2000, "{bytes}");
}

#[test]
fn threads_that_have_ended_leave_nothing_whether_joined_or_not() {
    for is_joined in [true, false] {
        let [few, many] = [1000, 10_000].map(|threads| {
            peak(|s| {
                for number in 0..threads {
                    count_locked(s.spawn(A, numbered(0)), numbered(0), number);
                    s.say(numbered(0).head(Finish));
                    if is_joined {
                        s.towards(A, Join, numbered(0));
                    }
                }
            })
        });
        assert!(many < few + 1000, "{few}, then {many}");
    }
}

#[test]
fn a_slot_that_has_changed_hands_hides_no_race() {
    let (mut s, idle, late) = (Script::new(), numbered(0), numbered(1));
    s.write(H.line(1), X, 1).say(H.head(Finish)).towards(A, Join, H);
    s.spawn(A, idle).say(idle.head(Finish));
    s.spawn(B, late).read(late.line(2), X, 1);
    assert_eq!(s.races().len(), 1);
}
