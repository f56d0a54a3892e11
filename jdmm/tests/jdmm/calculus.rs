//! The calculus: its rules, its outcomes, and that its executions keep the memory model.

use rookery_jdmm::djc::{self, Failure, Machine, Rule, Search};
use std::collections::BTreeSet;
use strum::IntoEnumIterator;

fn outcomes(source: &str, search: Search) -> Vec<String> {
    let program = djc::parse(source).unwrap();
    let show =
        |values: &djc::Outcome| values.iter().map(|&value| program.show(value)).collect::<Vec<_>>().join(" ");
    djc::explore(&program, search).unwrap().outcomes.iter().map(show).collect()
}

/// Two threads that share the fields of `s`, of which `a` and `b` are observed.
fn pair(fields: &str, first: &str, second: &str) -> String {
    format!(
        "object main: Main  object s: Other
         class Main() {{ run() {{ s.start(); {first} }} }}
         class Other({fields}, a, b) {{ run() {{ {second} }} }}
         observe s.a, s.b"
    )
}

fn store_buffering(fields: &str) -> String {
    pair(fields, "s.x := 1; s.a := s.y", "s.y := 1; s.b := s.x")
}

#[test]
fn store_buffering_shows_only_without_volatile() {
    assert_eq!(outcomes(&store_buffering("x, y"), Search::OwnCores), ["0 0", "0 1", "1 0", "1 1"]);
    assert_eq!(outcomes(&store_buffering("volatile x, volatile y"), Search::OwnCores), ["0 1", "1 0", "1 1"]);
}

#[test]
fn a_monitor_makes_increments_atomic() {
    let (bare, locked) = ("s.a := s.a + 1", "s.monitorenter; s.a := s.a + 1; s.monitorexit");
    assert_eq!(outcomes(&pair("x", bare, bare), Search::OwnCores), ["1 0", "2 0"]);
    assert_eq!(outcomes(&pair("x", locked, locked), Search::OwnCores), ["2 0"]);
}

#[test]
fn the_reduced_search_finds_what_the_complete_one_does() {
    for (fields, first, second) in [
        ("x", "s.x := 1", "s.a := s.x"),
        ("volatile x", "s.a := 1; s.x := 1", "if s.x == 1 then s.b := s.a + 1 else ()"),
    ] {
        let source = pair(fields, first, second);
        assert_eq!(outcomes(&source, Search::SharedCores), outcomes(&source, Search::Complete { cores: 2 }));
    }
}

#[test]
fn random_executions_use_every_rule_and_keep_the_model() {
    let source = "
        object main: Main  object worker: Worker  object s: Shared
        class Shared(x, volatile flag, result) {}
        class Cell(value: Nat) { init { this.value := value } get(): Nat { return this.value } }
        class Main() { run() {
            worker.start();
            s.monitorenter; s.monitorenter; s.x := new Cell(2).get(); s.monitorexit; s.monitorexit;
            if s.flag == 1 then worker.interrupt() else ();
            s.flag := 2;
            worker.join()
        } }
        class Worker() {
            run() { s.flag := 1; this.linger(); this.linger(); this.linger(); s.result := s.x }
            linger() { s.flag; if this.interrupted() then s.x := s.x + 1 else () }
        }
        observe s.result";
    let program = djc::parse(source).unwrap();
    let found = djc::walk(Machine { program: &program, cores: 3 }, 100, 1).unwrap();
    assert_eq!(found.rules, Rule::iter().collect::<BTreeSet<_>>());
    assert_eq!(found.traces, 100);
}

#[test]
fn endless_programs_are_refused() {
    for body in ["this.run(); ()", "new Main(); this.run()"] {
        let source = format!("object main: Main class Main() {{ run() {{ {body} }} }} observe");
        let found = djc::explore(&djc::parse(&source).unwrap(), Search::OwnCores);
        assert_eq!(found.err(), Some(Failure::TooLarge));
    }
}

#[test]
fn errors_give_the_line_and_the_cause() {
    let error = |body: &str| {
        let source = format!("object main: Main\nclass Main(x) {{ run() {{\n{body}\n}} }}\nobserve main.x");
        djc::parse(&source).unwrap_err().to_string()
    };
    assert_eq!(error("y"), "line 3: there is no variable or object `y`");
    assert_eq!(error("this.z := 1; ()"), "line 3: there is no field `z`");
    assert_eq!(error("if true then 1; ()"), "line 3: expected `else`, but found `;`");
    assert!(error(&"(".repeat(100_000)).contains("nest more than"));
}
