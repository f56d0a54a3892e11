//! Hands a run's trace to the memory-model checker.

use crate::status;
use rookery_abi::trace;
use rookery_jdmm::symbols::Linked;
use rookery_jdmm::{Checker, Fault};
use std::io;

pub struct Audit<'a> {
    pub checker: Checker<'a>,
    /// Why the trace could not be followed further.
    pub fault: Option<Fault>,
    /// Whether to end a run in which a thread waits for ever on an outdated copy.
    pub stops_when_stuck: bool,
}

impl<'a> Audit<'a> {
    pub fn new(program: &'a Linked<'a>) -> Self {
        Audit { checker: Checker::new(program), fault: None, stops_when_stuck: false }
    }

    /// A line about the next record, if that is part of the trace.
    pub fn describe(&mut self, record: &[u8]) -> Option<String> {
        is_action(record).then(|| self.checker.describe(record))
    }

    /// Takes any record. An error is there to end the run; [`Audit::why_stopped`] has the reason.
    #[inline]
    pub fn take(&mut self, record: &[u8]) -> io::Result<()> {
        if is_action(record)
            && let Err(fault) = self.checker.feed(record)
        {
            self.fault = Some(fault);
        }
        if self.fault.is_some() || self.is_stuck() { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    }

    #[inline]
    fn is_stuck(&self) -> bool {
        self.stops_when_stuck && self.checker.is_stuck() && self.checker.has_raced()
    }

    pub fn why_stopped(&self) -> Option<String> {
        let stuck =
            || Some(format!("stopped after {}, which may never see the write", self.checker.stuck()?));
        self.fault.as_ref().map(Fault::to_string).or_else(|| stuck().filter(|_| self.is_stuck()))
    }

    /// The exit status for what it has found, if anything.
    pub fn status(&self) -> Option<u8> {
        let raced = (!self.checker.races().is_empty()).then_some(status::RACE);
        self.fault.as_ref().map(status::of_fault).or(raced)
    }
}

#[inline]
fn is_action(record: &[u8]) -> bool {
    record.first() == Some(&trace::TAG)
}
