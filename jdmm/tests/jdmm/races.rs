//! Which pairs of accesses are reported as races.

use crate::script::*;
use rookery_abi::trace::Action::*;

#[test]
fn a_race_is_reported_once_with_both_threads_and_lines() {
    let mut s = Script::new();
    for value in 1..4 {
        s.write(H.line(3), X, value).fetch(0).read(A.line(8), X, value);
    }
    let expected = "\
data race on Box.x
  write by thread @40600020 at Demo.run(Demo.java:3)
  read by thread @40000020 at Demo.run(Demo.java:8)";
    assert_eq!(s.races(), [expected]);
}

#[test]
fn each_pair_of_lines_gets_its_report() {
    let mut s = Script::new();
    s.write(H.line(3), X, 1).write(H.line(4), X, 2).fetch(0).read(A.line(8), X, 2);
    assert_eq!(s.races().len(), 2);
}

#[test]
fn reads_and_neighbouring_fields_do_not_race() {
    let mut s = Script::new();
    s.fetch(0).fetch(1).read(A.line(1), X, 0).read(B.line(2), X, 0).write(H.line(3), Y, 1);
    assert_eq!(s.races(), [""; 0]);
}

#[test]
fn every_kind_of_edge_orders_accesses() {
    let edges: [fn(&mut Script) -> &mut Script; 5] = [
        |s| s.does(H, Lock).does(H, Unlock).does(A, Lock),
        |s| s.raise_flag(H, 1).see_flag(A, 1),
        |s| s.say(H.head(Finish)).towards(A, Join, H),
        |s| s.towards(H, Interrupt, A).towards(A, InterruptSeen, A),
        |s| s.spawn(H, Actor::new(7)).raise_flag(Actor::new(7), 1).see_flag(A, 1),
    ];
    for edge in edges {
        let mut s = Script::new();
        edge(s.write(H.line(1), X, 1)).fetch(0).read(A.line(2), X, 1);
        assert_eq!(s.races(), [""; 0]);
    }
}

#[test]
fn an_edge_does_not_cover_what_follows_its_release() {
    let mut s = Script::new();
    s.raise_flag(H, 1).write(H.line(1), X, 1).see_flag(A, 1).fetch(0).read(A.line(2), X, 1);
    assert_eq!(s.races().len(), 1);
}

#[test]
fn a_thread_that_ended_unjoined_still_races_with_a_new_one() {
    let (mut s, late) = (Script::new(), Actor::new(7));
    s.write(H.line(1), X, 1).say(H.head(Finish)).spawn(A, late).fetch(7).read(late.line(2), X, 1);
    assert_eq!(s.races().len(), 1);
}

#[test]
fn the_library_races_for_the_user_only_where_it_leaves_locking_to_its_caller() {
    let races = |code| {
        let mut s = Script::new();
        s.write(H.line(1).inside(code), X, 1).write(A.line(2).inside(code), X, 2).races()
    };
    assert_eq!(races(IN_CONCURRENT_MAP), [""; 0]);
    let [report] = &races(IN_ARRAY_LIST)[..] else { panic!("expected one race") };
    assert!(report.contains("(ArrayList.java:1000), called from Demo.run(Demo.java:2)"), "{report}");
}

#[test]
fn a_thread_that_spins_on_an_outdated_copy_is_noticed() {
    let mut s = Script::new();
    s.fetch(0);
    (0..200_000).for_each(|_| _ = s.read(A.line(8), X, 0));
    assert_eq!(s.checker.stuck(), None);
    s.write(H.line(3), X, 1);
    (0..200_000).for_each(|_| _ = s.read(A.line(8), X, 0));
    let expected = "100000 reads of an outdated Box.x by thread @40000020 at Demo.run(Demo.java:8)";
    assert_eq!(s.checker.stuck().as_deref(), Some(expected));
}
