//! Running a program as a schedule says.

use crate::quarry::Quarry;
use crate::run::journal::Journal;
use crate::run::{Ending, Failure, How, Move, Run, Trouble};
use crate::schedule::{Id, Schedule, Turn};
use rookery_boards::CoreReport;

/// How many steps a thread takes in a row once the schedule has run out.
const LONGEST_TURN: u32 = 1000;

/// Turns that cannot be taken are left out. After the last, threads take turns, each for as long as it can.
pub fn follow(run: &mut Run, schedule: &Schedule, work_limit: u64) -> Ending {
    let make = |run: &mut Run, chosen: Move| {
        let step = run.steps_of(chosen.thread);
        run.make(chosen, &mut |_| {
            let pick = schedule.picks.iter().find(|pick| (pick.thread, pick.step) == (chosen.thread, step));
            pick.map_or(0, |pick| pick.option)
        });
    };
    run.play(&schedule.racy, work_limit, |run| {
        for &turn in &schedule.turns {
            let (thread, until) =
                (turn.thread(), if let Turn::Run { until, .. } = turn { until } else { None });
            let how = match turn {
                Turn::Run { .. } => How::Run,
                Turn::TimeOut(_) => How::TimeOut,
                Turn::WakeSpuriously(_) => How::WakeSpuriously,
            };
            while run.moves.contains(&Move { thread, how })
                && until.is_none_or(|until| run.steps_of(thread) < until)
            {
                make(run, Move { thread, how });
                if how != How::Run {
                    break;
                }
            }
        }
        let mut rota = Rota::after(schedule.turns.last().map_or(0, |turn| turn.thread()));
        while let Some(chosen) = rota.choose(run, |_| true) {
            make(run, chosen);
        }
    })
}

/// The plainest fair way to choose.
pub struct Rota {
    thread: Id,
    steps: u32,
}

impl Rota {
    pub fn after(thread: Id) -> Rota {
        Rota { thread, steps: 0 }
    }

    pub fn choose(&mut self, run: &Run, is_allowed: impl Fn(Move) -> bool) -> Option<Move> {
        let allowed = || run.moves.iter().copied().filter(|&offered| is_allowed(offered));
        let stays = allowed().any(|it| it == Move::run(self.thread))
            && self.steps < LONGEST_TURN
            && !run.offer(self.thread).yields;
        let from = self.thread + u32::from(!stays);
        let chosen =
            allowed().find(|it| it.how == How::Run && it.thread >= from).or_else(|| allowed().next())?;
        (self.steps, self.thread) = (if stays { self.steps + 1 } else { 0 }, chosen.thread);
        Some(chosen)
    }
}

/// One run, with all that there is to say of it.
pub struct Shown {
    pub failure: Option<Failure>,
    /// Whether it was stopped before its end.
    pub is_unfinished: bool,
    pub(crate) journal: Journal,
    pub output: Vec<u8>,
    pub error: Vec<u8>,
    /// The records of its one core: those for the views, and those of a dump if it hangs.
    pub events: Vec<Vec<u8>>,
    pub dump: Vec<Vec<u8>>,
    pub cycles: u64,
    pub core: CoreReport,
}

pub fn show(quarry: &Quarry, schedule: &Schedule) -> Result<Shown, Trouble> {
    let mut run = Run::new(quarry, Some(Journal::default()));
    let ending = follow(&mut run, schedule, u64::MAX);
    let is_unfinished = matches!(ending, Ending::Cut | Ending::Overdue);
    let failure = match ending {
        Ending::Trouble(trouble) => return Err(trouble),
        Ending::Failed(failure) => Some(failure),
        _ => None,
    };
    let (events, cycles, core) = (run.take_events(), run.cycles(), run.core_report());
    let mut dump = Vec::new();
    if matches!(failure, Some(Failure::Deadlock | Failure::LockCycle | Failure::EndlessSpin)) {
        run.note_entrants();
        dump = run.dump();
    }
    run.hear_last_words();
    let (console, journal) = (run.console(), run.journal.take().unwrap_or_default());
    Ok(Shown {
        failure,
        is_unfinished,
        journal,
        output: console.output,
        error: console.error,
        events,
        dump,
        cycles,
        core,
    })
}
