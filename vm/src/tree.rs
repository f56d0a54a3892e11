//! The tree of workers, rooted at worker 0, along which the machine boots and collects.

use crate::Worker;
use core::ops::Range;
use rookery_abi::message::{Phase, ToWorker};
use rookery_kernel::Board;

const FAN_OUT: u32 = 8;

/// What this worker's children have reported in the current phase.
#[derive(Default)]
pub struct Reports {
    count: u32,
    sum: u64,
}

impl Reports {
    pub fn add(&mut self, value: u64) {
        self.count += 1;
        self.sum += value;
    }
}

impl<B: Board> Worker<B> {
    fn children(&self) -> Range<u32> {
        let first = self.core * FAN_OUT + 1;
        first..(first + FAN_OUT).min(self.config.workers())
    }

    pub(crate) fn order_children(&mut self, phase: Phase, value: u64) {
        for child in self.children() {
            self.tell_worker(child, ToWorker::Order { phase, value });
        }
    }

    pub(crate) fn children_have_reported(&self) -> bool {
        self.reports.count as usize == self.children().len()
    }

    /// Passes up the sum of `own` and the children's reports. The root gets the total.
    pub(crate) fn report(&mut self, own: u64) -> Option<u64> {
        let value = own + core::mem::take(&mut self.reports).sum;
        let Some(younger) = self.core.checked_sub(1) else { return Some(value) };
        self.tell_worker(younger / FAN_OUT, ToWorker::Report { value });
        None
    }

    /// No Java code may run until every core has prepared the statics that live on it.
    pub(crate) fn report_booted(&mut self) {
        while !self.children_have_reported() {
            self.await_message(None);
        }
        self.report(0);
    }
}
