//! The litmus notation, and the built-in tests against the calculus.

use rookery_jdmm::djc::Search;
use rookery_jdmm::litmus::{self, Tally, Verdict};

#[test]
fn the_calculus_gives_every_weak_outcome_and_no_forbidden_one() {
    let mut expressed = 0;
    for test in litmus::suite() {
        let Some(outcomes) = test.explore(Search::OwnCores).unwrap() else {
            assert_eq!(test.to_djc(), None, "{} is too large to explore", test.name);
            continue;
        };
        let has = |verdict| outcomes.iter().any(|outcome| test.verdict(outcome) == verdict);
        assert!(!outcomes.is_empty() && !has(Verdict::Forbidden), "{}: {outcomes:?}", test.name);
        assert_eq!(has(Verdict::Weak), !test.weak.is_empty(), "{}", test.name);
        expressed += 1;
    }
    assert!(expressed >= 30, "{expressed}");
}

#[test]
fn outcomes_are_counted_and_judged() {
    let text = "test t int x; thread a { x = 1; } thread b { r0 = x; } forbidden r0=2";
    let tests = litmus::parse("t.litmus", text).unwrap();
    let mut tally = Tally::new(&tests);
    for (seed, output) in (1..).zip(["#0 1", "noise\n#0 1", "#0 2", "#0 3"]) {
        assert_eq!(tally.add(&tests, seed, output), 1);
    }
    let judgement = tally.judge(0, &tests[0]).unwrap();
    let rows: Vec<_> =
        judgement.rows.iter().map(|row| (&*row.outcome, row.count, row.verdict, row.seed)).collect();
    let expected = [
        ("r0=0", 0, Verdict::Allowed, None),
        ("r0=1", 2, Verdict::Allowed, Some(1)),
        ("r0=2", 1, Verdict::Forbidden, Some(3)),
        ("r0=3", 1, Verdict::OutsideCalculus, Some(4)),
    ];
    assert_eq!(rows, expected);
    assert_eq!(judgement.failures().count(), 2);
}

#[test]
fn errors_give_the_line_and_the_cause() {
    let error = |text| litmus::parse("t.litmus", text).unwrap_err().to_string();
    assert_eq!(error(""), "line 1: expected `test`, but the text ends");
    assert_eq!(error("test t\nint x, x;"), "line 2: `x` is declared twice");
    assert_eq!(error("test t\nthread a {"), "line 2: this `{` is never closed");
    assert!(error("test t thread a { r0 = 1; } thread b { r0 = 2; }").contains("used by two threads"));
    assert!(error("test t thread a { r0 = 1; } forbidden r1=0").contains("a register that a thread uses"));
    assert!(error("test t thread a { }").contains("has no outcome"));
}
