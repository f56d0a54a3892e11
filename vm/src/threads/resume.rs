//! Completing the instruction at which a thread blocked.
//!
//! A blocked thread stays at its instruction, whose inputs so stay alive. The instruction is completed when
//! the thread next runs, which is also when it acquires.

use super::monitors::revise_entry;
use crate::frames::Wakeup;
use crate::observe::Trace;
use crate::stacks::raise;
use crate::worker::Worker;
use rookery_abi::message::event::Activity;
use rookery_abi::message::waking;
use rookery_abi::natives::Shortage;
use rookery_abi::trace::Action;
use rookery_kernel::Board;

#[inline(always)]
pub fn resume(worker: &mut Worker<impl Board>) {
    let thread = worker.tile().thread;
    let Wakeup { code, result, monitor, acquires, activity, .. } = thread.wakeup.take();
    if acquires {
        worker.objects.acquire();
    }
    let mut reply = thread.reply.get();
    if activity == Activity::Lock && reply == waking::KEPT {
        worker.objects.keep_monitor(monitor);
        reply = waking::PLAIN;
    }
    let tile = worker.tile();
    if activity == Activity::Lock && reply != waking::PLAIN {
        revise_entry(tile, monitor, reply);
    } else if !monitor.is_null() {
        Trace(tile).action(Action::Lock, monitor);
        worker.objects.take_grant(monitor);
    }
    let tile = worker.tile();
    if reply == waking::NO_ROOM
        && matches!(activity, Activity::Lock | Activity::Wait | Activity::TimedWait | Activity::Sleep)
    {
        let error = tile.out_of_memory(Shortage::Records);
        return raise(worker, error);
    }
    if let Some((dst, wide)) = result {
        tile.frame().set_value(dst, wide, reply);
    }
    if code != 0 {
        thread.code.set(code);
    }
}
