//! This worker's place in the tree, rooted at worker 0, along which the machine boots and collects.

use core::ops::Range;
use rookery_abi::message::Phase;

const FAN_OUT: u32 = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Running,
    /// It will stop at its next safepoint.
    Ordered,
    Stopped,
    Marking,
}

#[derive(Default)]
pub struct Tree {
    parent: Option<u32>,
    children: Range<u32>,
    stage: Stage,
    /// How many collections this core has been ordered to.
    begun: u32,
    /// The value of an order that it has not yet acted on.
    order: Option<u64>,
    /// How many children have reported in the current phase, and their sum.
    reports: (u32, u64),
}

impl Tree {
    pub(super) fn new(core: u32, workers: u32) -> Tree {
        let (parent, first) = (core.checked_sub(1).map(|younger| younger / FAN_OUT), core * FAN_OUT + 1);
        Tree { parent, children: first..(first + FAN_OUT).min(workers), ..Tree::default() }
    }

    pub fn parent(&self) -> Option<u32> {
        self.parent
    }

    pub fn children(&self) -> Range<u32> {
        self.children.clone()
    }

    pub fn begun(&self) -> u32 {
        self.begun
    }

    #[inline(always)]
    pub fn is_ordered(&self) -> bool {
        self.stage == Stage::Ordered
    }

    /// Its marks are incomplete, so nothing may be added to its heap.
    pub fn is_stopped(&self) -> bool {
        matches!(self.stage, Stage::Stopped | Stage::Marking)
    }

    pub fn is_marking(&self) -> bool {
        self.stage == Stage::Marking
    }

    pub fn note_order(&mut self, phase: Phase, value: u64) {
        if phase == Phase::Stop {
            (self.stage, self.begun) = (Stage::Ordered, self.begun.wrapping_add(1));
        } else {
            self.order = Some(value);
        }
    }

    pub fn take_order(&mut self) -> Option<u64> {
        self.order.take()
    }

    /// This core starts on a phase.
    pub fn enter(&mut self, phase: Phase) {
        self.stage = match phase {
            Phase::Stop | Phase::Sweep => Stage::Stopped,
            Phase::Mark => Stage::Marking,
            Phase::Resume => Stage::Running,
        };
    }

    pub(super) fn add_report(&mut self, value: u64) {
        self.reports = (self.reports.0 + 1, self.reports.1 + value);
    }

    /// The sum of the children's reports, once all have come.
    pub fn take_reports(&mut self) -> Option<u64> {
        (self.reports.0 as usize == self.children.len()).then(|| core::mem::take(&mut self.reports).1)
    }
}
