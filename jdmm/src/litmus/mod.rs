//! Litmus tests: a few threads, and the outcomes that they must not and should produce.
//!
//! One text yields a Java program to run and, if it keeps to what the calculus has, a DJC program to explore.

mod calculus;
mod java;
mod parse;
mod verdict;

pub use java::{JavaProgram, MAIN_CLASS, java_program};
pub use parse::parse;
pub use verdict::{Judgement, Row, Tally, Verdict};

use crate::lexer::Token;
use std::ops::Range;

/// The built-in tests, as file names and texts.
const SUITE: &[(&str, &str)] = &[
    ("store-buffering.litmus", include_str!("../../litmus/store-buffering.litmus")),
    ("message-passing.litmus", include_str!("../../litmus/message-passing.litmus")),
    ("load-buffering.litmus", include_str!("../../litmus/load-buffering.litmus")),
    ("iriw.litmus", include_str!("../../litmus/iriw.litmus")),
    ("coherence.litmus", include_str!("../../litmus/coherence.litmus")),
    ("causality.litmus", include_str!("../../litmus/causality.litmus")),
    ("atomicity.litmus", include_str!("../../litmus/atomicity.litmus")),
    ("initialization.litmus", include_str!("../../litmus/initialization.litmus")),
    ("threads.litmus", include_str!("../../litmus/threads.litmus")),
    ("monitors.litmus", include_str!("../../litmus/monitors.litmus")),
];

pub fn suite() -> Vec<Test<'static>> {
    SUITE.iter().flat_map(|(file, text)| parse(file, text).expect("the built-in tests parse")).collect()
}

/// The value of each of a test's registers, in the order of [`Test::registers`].
pub type Outcome = Vec<i32>;

/// Values for some registers, by their index. It matches the outcomes that have them all.
pub type Pattern = Vec<(usize, i32)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Plain,
    Volatile,
    Lock,
}

/// Java code between braces, which are the first and last tokens.
#[derive(Clone, Debug)]
pub struct Code<'a>(Vec<Token<'a>>);

#[derive(Clone, Debug)]
pub struct Thread<'a> {
    pub name: &'a str,
    pub code: Code<'a>,
}

#[derive(Clone, Debug)]
pub struct Test<'a> {
    pub name: String,
    /// The whole text that the test is part of, and what to call that in messages.
    source: &'a str,
    file: &'a str,
    /// Where in that text it lies.
    span: Range<usize>,
    /// Each is an object of its own.
    variables: Vec<(&'a str, Storage)>,
    /// Further members of the test's class.
    members: Vec<Code<'a>>,
    pub threads: Vec<Thread<'a>>,
    /// Runs when all the threads have ended.
    last: Option<Code<'a>>,
    pub registers: Vec<&'a str>,
    pub forbidden: Vec<Pattern>,
    /// If there are any, every outcome that matches none is forbidden.
    pub only: Vec<Pattern>,
    /// Outcomes that no interleaving gives but the memory model allows, and this machine should show.
    pub weak: Vec<Pattern>,
}

impl<'a> Code<'a> {
    fn inside(&self) -> &[Token<'a>] {
        &self.0[1..self.0.len() - 1]
    }

    /// The names in it, other than members selected with a dot.
    fn names(&self) -> impl Iterator<Item = &'a str> {
        self.0.windows(2).filter(|pair| pair[0].text != "." && pair[1].is_name()).map(|pair| pair[1].text)
    }

    fn registers(&self) -> Vec<&'a str> {
        let number = |name: &str| name.strip_prefix('r')?.parse::<u32>().ok();
        let mut registers: Vec<&str> = self.names().filter(|name| number(name).is_some()).collect();
        registers.sort_by_key(|&name| (number(name), name));
        registers.dedup();
        registers
    }

    fn starts(&self, thread: &str) -> bool {
        self.0.windows(3).any(|words| [words[0].text, words[1].text, words[2].text] == [thread, ".", "start"])
    }
}

impl<'a> Test<'a> {
    /// The test as it was written.
    pub fn text(&self) -> &'a str {
        &self.source[self.span.clone()]
    }

    fn codes(&self) -> impl Iterator<Item = &Code<'a>> {
        self.threads.iter().map(|thread| &thread.code).chain(&self.last)
    }

    fn storage(&self, name: &str) -> Option<Storage> {
        self.variables.iter().find(|(variable, _)| *variable == name).map(|&(_, storage)| storage)
    }

    /// Whether one of the test's own threads starts this one.
    fn starts(&self, thread: &Thread) -> bool {
        self.codes().any(|code| code.starts(thread.name))
    }

    /// Writes `r0=1 r1=0`.
    pub fn show(&self, values: impl IntoIterator<Item = (usize, i32)>) -> String {
        let pairs =
            values.into_iter().map(|(register, value)| format!("{}={value}", self.registers[register]));
        pairs.collect::<Vec<_>>().join(" ")
    }
}
