//! What may happen next.

use super::footprint::{Footprint, Key, Mode};
use super::sites::Purpose;
use super::spin::LONGEST_LOOP;
use super::world::{Blocked, Cause, Next};
use super::{Ending, Failure, Run};
use crate::schedule::Id;
use rookery_abi::natives::Native;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    pub thread: Id,
    pub how: How,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum How {
    Run,
    TimeOut,
    WakeSpuriously,
}

impl Move {
    pub fn run(thread: Id) -> Move {
        Move { thread, how: How::Run }
    }
}

/// What a strategy may know of a thread's next step.
#[derive(Clone, Copy)]
pub struct Offer {
    pub line: u32,
    pub key: Key,
    /// Whether it is in the middle of the library's work, and whether that is to start a thread.
    pub is_inner: bool,
    pub is_starting: bool,
    pub yields: bool,
}

impl Run<'_> {
    pub(super) fn runnable(&self) -> impl Iterator<Item = Id> {
        self.world.live.iter().copied().filter(|&id| self.can_run(id))
    }

    #[inline]
    pub(super) fn can_run(&self, id: Id) -> bool {
        match self.world[id].next {
            Next::Blocked(_) | Next::Ended => false,
            Next::AwaitLast => self.world.users == 1,
            _ => self.world.obstacle(id).is_none(),
        }
    }

    /// Whether only time can bring a change.
    pub fn is_at_rest(&self) -> bool {
        self.moves.first().is_none_or(|first| first.how != How::Run)
    }

    pub(super) fn list_moves(&mut self) {
        let mut moves = std::mem::take(&mut self.moves);
        moves.clear();
        if !self.has_ended() {
            moves.extend(self.runnable().filter(|&id| !self.world.is_idle(id)).map(Move::run));
            if moves.is_empty() {
                moves.extend(self.last_resort());
            } else {
                self.world.idle_steps = 0;
            }
        }
        match moves.first().copied() {
            Some(first) => self.add_odd_moves(first, &mut moves),
            None if self.runnable().next().is_some() => self.finish(Ending::Failed(Failure::EndlessSpin)),
            None => self.finish(Ending::Failed(Failure::Deadlock)),
        }
        self.moves = moves;
    }

    /// For when all threads that can run are idle.
    fn last_resort(&mut self) -> Option<Move> {
        // One may have a monitor, which it leaves in each turn of its loop.
        let mut owners = self.world.live.iter().filter_map(|&id| Some(self.world.obstacle(id)?.1));
        let owner = owners.find(|&owner| self.can_run(owner));
        if let Some(owner) =
            owner.filter(|_| (self.world.idle_steps as usize) < LONGEST_LOOP * self.world.live.len())
        {
            self.world.idle_steps += 1;
            return Some(Move::run(owner));
        }
        let timers = self.world.blocked().filter_map(|(id, blocked)| Some((blocked.timer?.deadline, id)));
        timers.min().map(|(_, thread)| Move { thread, how: How::TimeOut })
    }

    fn add_odd_moves(&self, first: Move, moves: &mut Vec<Move>) {
        for &thread in &self.world.live {
            let state = &self.world[thread];
            let may_wake = match state.next {
                Next::Blocked(Blocked { cause, timer, .. }) if !self.world.is_idle(thread) => {
                    if first.how == How::Run
                        && timer.is_some_and(|timer| self.world.time.may_end_early(timer))
                    {
                        moves.push(Move { thread, how: How::TimeOut });
                    }
                    state.spot.purpose == Purpose::Waiting && matches!(cause, Cause::Wait(_) | Cause::Park)
                }
                Next::Access(_) => state.spot.purpose == Purpose::Awaiting,
                _ => false,
            };
            if may_wake && state.spurious_wake_ups > 0 {
                moves.push(Move { thread, how: How::WakeSpuriously });
            }
        }
    }

    #[inline]
    pub fn offer(&self, id: Id) -> Offer {
        let thread = &self.world[id];
        let key = match thread.next {
            Next::Access(access) => Key::variable(access.variable),
            Next::Lock(monitor) | Next::Wake { monitor, .. } => Key::monitor(monitor),
            _ => Key::status(id),
        };
        Offer {
            line: thread.spot.line,
            key,
            is_inner: thread.is_inside_call || thread.spot.line == 0,
            is_starting: matches!(thread.spot.purpose, Purpose::Starting | Purpose::Census),
            yields: thread.yields,
        }
    }

    /// The steps that threads still need a monitor for.
    pub fn unfinished_entries(&self) -> Vec<(Move, Footprint)> {
        let entry = |&id: &Id| {
            let mut footprint = Footprint::default();
            footprint.add(Key::monitor(self.world.obstacle(id)?.0), Mode::Acquire);
            Some((Move::run(id), footprint))
        };
        self.world.live.iter().filter_map(entry).collect()
    }

    pub(super) fn is_about_to_spawn(&self) -> bool {
        self.world.threads.len() > 1 || matches!(self.world[0].next, Next::Native(Native::Spawn))
    }

    pub(super) fn has_lock_cycle(&self) -> bool {
        let chain = |id| std::iter::successors(Some(id), |&id| Some(self.world.obstacle(id)?.1));
        self.world.live.iter().any(|&id| chain(id).nth(self.world.live.len()).is_some())
    }
}
