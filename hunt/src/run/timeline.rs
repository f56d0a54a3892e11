//! The events that a worker would write for a timeline, a report, a profile and a dump.

use super::Run;
use super::world::{Blocked, Cause, Next};
use crate::schedule::Id;
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_abi::object::Ref;
use rookery_boards::{CoreReport, Statistics};

#[derive(Default)]
pub struct Timeline {
    /// Whose turn it is, and since which cycle.
    turn: Option<(Id, u64)>,
    /// What each thread waits for, if anything, and since when.
    waits: Vec<Option<(Activity, Subject, u64)>>,
    /// The end of the last step, and the cycles that have been run and sampled.
    cycle: u64,
    busy: u64,
    sampled: u64,
}

impl Run<'_> {
    pub fn cycles(&self) -> u64 {
        (u128::from(self.world.time.now) * u128::from(self.quarry.run.config.clock_mhz) / 1000) as u64
    }

    fn timeline(&mut self) -> Option<&mut Timeline> {
        Some(&mut self.journal.as_mut()?.timeline)
    }

    fn report(&mut self, event: Event) {
        self.outside.borrow_mut().records.push(bytemuck::cast_slice(event.encode().as_slice()).into());
    }

    fn report_span(&mut self, id: Id, (activity, subject, start): (Activity, Subject, u64), end: u64) {
        if self.quarry.run.config.spans {
            self.report(Event::Span {
                activity,
                thread: self.world[id].object,
                subject,
                start,
                end,
                bytes: 0,
            });
        }
    }

    /// The running thread is about to take a step.
    #[inline]
    pub(super) fn note_turn(&mut self, id: Id) {
        if self.journal.is_some() {
            self.begin_turn(id);
        }
    }

    #[cold]
    fn begin_turn(&mut self, id: Id) {
        let (now, period) = (self.cycles(), u64::from(self.quarry.run.config.profile_period));
        let Some(timeline) = self.timeline() else { return };
        let is_new = timeline.turn.is_none_or(|(last, _)| last != id) || timeline.cycle != now;
        let periods = (timeline.busy - timeline.sampled).checked_div(period).unwrap_or(0);
        timeline.sampled += periods * period;
        if periods > 0 {
            let (activity, subject) = Default::default();
            self.vm.report_with_stack(Event::Sample { activity, subject, periods: periods as u32 });
        }
        if is_new {
            self.end_turn();
            self.note_name(id);
        }
        self.timeline().map(|timeline| (timeline.cycle = now, timeline.turn.get_or_insert((id, now))));
    }

    /// A step is over.
    #[cold]
    pub(super) fn note_waits(&mut self) {
        let (now, threads) = (self.cycles(), self.threads());
        let Some(timeline) = self.timeline() else { return };
        timeline.busy += now - std::mem::replace(&mut timeline.cycle, now);
        timeline.waits.resize(threads, None);
        for id in if self.quarry.run.config.spans { self.world.live.clone() } else { Vec::new() } {
            let wait = self.wait_of(id);
            let Some(known) = self.timeline().map(|timeline| &mut timeline.waits[id as usize]) else {
                return;
            };
            if known.map(|(activity, subject, _)| (activity, subject)) != wait
                && let Some(over) =
                    std::mem::replace(known, wait.map(|(activity, subject)| (activity, subject, now)))
            {
                self.report_span(id, over, now);
            }
        }
    }

    fn end_turn(&mut self) {
        if let Some(((id, start), end)) = self.timeline().and_then(|it| Some((it.turn.take()?, it.cycle))) {
            self.report_span(id, (Activity::Running, Subject::default(), start), end);
        }
    }

    fn wait_of(&mut self, id: Id) -> Option<(Activity, Subject)> {
        let (activity, object) = match self.world[id].next {
            Next::Blocked(Blocked { cause, timer, .. }) => match (cause, timer.is_some()) {
                (Cause::Wait(object), false) => (Activity::Wait, object),
                (Cause::Wait(object), true) => (Activity::TimedWait, object),
                (Cause::Sleep, _) => (Activity::Sleep, Ref::NULL),
                (_, is_timed) => {
                    let blocker = Ref(self.vm.field(self.world[id].object, "parkBlocker"));
                    (if is_timed { Activity::TimedPark } else { Activity::Park }, blocker)
                }
            },
            Next::AwaitLast => (Activity::AwaitLast, Ref::NULL),
            _ => (Activity::Lock, self.world.obstacle(id)?.0),
        };
        Some((activity, if object.is_null() { Subject::default() } else { self.vm.subject(object) }))
    }

    /// Ends every span, and gives all the events.
    pub fn take_events(&mut self) -> Vec<Vec<u8>> {
        self.end_turn();
        let waits = self.timeline().map(|timeline| std::mem::take(&mut timeline.waits)).unwrap_or_default();
        (0..).zip(waits).for_each(|(id, wait)| {
            wait.into_iter().for_each(|wait| self.report_span(id, wait, self.cycles()))
        });
        std::mem::take(&mut self.outside.borrow_mut().records)
    }

    /// The events of a thread dump. The run cannot go on afterwards.
    pub fn dump(&mut self) -> Vec<Vec<u8>> {
        self.report(Event::Stopping {});
        for id in self.world.live.clone() {
            let (mut activity, subject) = self.wait_of(id).unwrap_or_default();
            if activity == Activity::Lock && matches!(self.world[id].next, Next::Wake { .. }) {
                activity = Activity::Wait;
                self.report(Event::Entrant { thread: self.world[id].object });
            }
            self.vm.switch_to(self.world[id].strand);
            self.vm.dump(activity, subject.object);
        }
        self.report(Event::Dumped {});
        std::mem::take(&mut self.outside.borrow_mut().records)
    }

    pub fn core_report(&self) -> CoreReport {
        let instructions = self.journal.as_ref().map_or(0, |journal| journal.timeline.busy);
        CoreReport::new(Statistics { instructions, ..Statistics::default() }, self.vm.counters())
    }
}
