//! Which worker gets a new thread, who gives a thread to whom, and when the program is over.
//!
//! What it knows of workers is a hint that may be out of date; only the count of live threads is exact.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use rookery_abi::message::Ticket;

/// So many starts share the cost of one round trip.
const MOST_PROMISES: u32 = 32;

/// How much room a worker has for new threads, by its latest answer.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Room {
    #[default]
    Ample,
    /// It takes one only when no other worker would.
    Scarce,
    Full,
}

#[derive(Clone, Copy, Default)]
struct Worker {
    room: Room,
    /// Whether it has set room aside for a new thread. This alone is never out of date.
    has_spare: bool,
    /// Signed, since a thread's end may be heard of before its move.
    threads: i32,
    /// Its place in one of the queues of idle workers, if it is in one; other entries there are stale.
    queued: Option<u32>,
}

/// Workers, the longest idle first, with the serial numbers of their entries.
type Queue = VecDeque<(u32, u32)>;

pub struct Placement {
    workers: Vec<Worker>,
    /// Those without threads, and those whose threads are all blocked.
    empty: Queue,
    stalled: Queue,
    serial: u32,
    /// Workers with threads to spare, and how many they have.
    crowded: Vec<(u32, u32)>,
    /// The last worker that was given a thread while none was idle.
    cursor: usize,
    /// The workers' spares, less those that are promised.
    free_spares: u32,
    /// The core whose start last took a spare.
    last_starter: Option<u32>,
    non_daemons: u32,
    awaiting_last: Option<Ticket>,
}

impl Placement {
    /// The most that it takes from the allocator. No list outgrows the capacity that `new` gives it.
    pub fn bytes(workers: u32) -> u32 {
        (2 << 10) + 72 * workers
    }

    /// The main thread is on worker 0.
    pub fn new(workers: u32) -> Placement {
        let mut placement = Placement {
            workers: (0..workers)
                .map(|core| Worker { queued: Some(core), has_spare: true, ..Worker::default() })
                .collect(),
            empty: Queue::with_capacity(2 * workers as usize),
            stalled: Queue::with_capacity(2 * workers as usize),
            serial: workers,
            crowded: Vec::with_capacity(workers as usize),
            cursor: 0,
            free_spares: workers - 1,
            last_starter: None,
            non_daemons: 1,
            awaiting_last: None,
        };
        placement.empty.extend((1..workers).map(|core| (core, core)));
        placement.workers[0] = Worker { threads: 1, ..Worker::default() };
        placement
    }

    /// The worker for a new thread, and whether it must take it though it is short of room.
    pub fn place(&mut self, daemon: bool) -> Option<(u32, bool)> {
        let roomy = self.take_idle().or_else(|| self.next_in_turn(Room::Ample));
        let core = roomy.or_else(|| self.next_in_turn(Room::Scarce))?;
        self.non_daemons += u32::from(!daemon);
        self.workers[core as usize].threads += 1;
        Some((core, roomy.is_none()))
    }

    pub fn note_spare(&mut self, core: u32, has_spare: bool) {
        self.workers[core as usize].has_spare |= has_spare;
        self.free_spares += u32::from(has_spare);
    }

    pub fn take_spare(&mut self, core: u32) -> bool {
        let is_taken = self.free_spares > 0 && core::mem::take(&mut self.workers[core as usize].has_spare);
        self.free_spares -= u32::from(is_taken);
        is_taken
    }

    /// How many spares to promise a core whose start has just taken one.
    pub fn promise(&mut self, starter: u32) -> u32 {
        let is_looping = self.last_starter.replace(starter) == Some(starter);
        let promises = if is_looping { (self.free_spares / 4).min(MOST_PROMISES) } else { 0 };
        self.free_spares -= promises;
        promises
    }

    /// The worker for a promised start, whose spare it takes.
    pub fn keep_promise(&mut self, daemon: bool) -> u32 {
        let idle = self.take_idle();
        let core = idle.filter(|&core| self.workers[core as usize].has_spare).unwrap_or_else(|| {
            idle.inspect(|&core| self.idle(core));
            let spares = (0..).zip(&self.workers).filter(|(_, worker)| worker.has_spare);
            spares.min_by_key(|(_, worker)| worker.threads).expect("a promised spare is kept").0
        });
        let worker = &mut self.workers[core as usize];
        (worker.has_spare, worker.queued, worker.threads) = (false, None, worker.threads + 1);
        self.non_daemons += u32::from(!daemon);
        core
    }

    pub fn refused(&mut self, core: u32, daemon: bool, eager: bool) {
        self.ended(core, daemon);
        self.workers[core as usize].room = if eager { Room::Full } else { Room::Scarce };
    }

    pub fn roomy(&mut self, core: u32) {
        self.workers[core as usize].room = Room::Ample;
        if self.workers[core as usize].threads == 0 {
            self.idle(core);
        }
    }

    pub fn ended(&mut self, core: u32, daemon: bool) {
        self.non_daemons -= u32::from(!daemon);
        self.lose_thread(core);
    }

    pub fn moved(&mut self, from: u32, to: u32) {
        self.workers[to as usize].threads += 1;
        self.busy(to);
        self.lose_thread(from);
    }

    /// The main thread has ended, and stays only to shut down.
    pub fn await_last(&mut self, ticket: Ticket) {
        self.awaiting_last = Some(ticket);
        self.ended(ticket.core(), false);
    }

    pub fn idle(&mut self, core: u32) {
        if self.workers[core as usize].queued.is_none() {
            self.enqueue(core);
        }
    }

    pub fn busy(&mut self, core: u32) {
        let worker = &mut self.workers[core as usize];
        if worker.threads > 0 {
            worker.queued = None;
        }
    }

    pub fn crowded(&mut self, core: u32, runnable: u32) {
        self.crowded.push((core, runnable));
    }

    /// The ticket of the main thread, once only daemons are left.
    pub fn take_finished(&mut self) -> Option<Ticket> {
        self.awaiting_last.take_if(|_| self.non_daemons == 0)
    }

    /// Pairs the most crowded worker with the one idle longest.
    pub fn take_donation(&mut self) -> Option<(u32, u32)> {
        if self.crowded.is_empty() {
            return None;
        }
        let to = self.take_idle()?;
        let most = (0..self.crowded.len()).max_by_key(|&place| self.crowded[place].1)?;
        Some((self.crowded.swap_remove(most).0, to))
    }

    fn lose_thread(&mut self, core: u32) {
        let worker = &mut self.workers[core as usize];
        (worker.threads, worker.room) = (worker.threads - 1, worker.room.min(Room::Scarce));
        if worker.threads == 0 {
            self.enqueue(core);
        }
    }

    fn enqueue(&mut self, core: u32) {
        self.serial = self.serial.wrapping_add(1);
        self.workers[core as usize].queued = Some(self.serial);
        let queue =
            if self.workers[core as usize].threads <= 0 { &mut self.empty } else { &mut self.stalled };
        if queue.len() >= 2 * self.workers.len() {
            queue.retain(|&(core, serial)| self.workers[core as usize].queued == Some(serial));
        }
        queue.push_back((core, self.serial));
    }

    fn take_idle(&mut self) -> Option<u32> {
        loop {
            let (core, serial) = self.empty.pop_front().or_else(|| self.stalled.pop_front())?;
            let worker = &mut self.workers[core as usize];
            if worker.queued.take_if(|queued| *queued == serial).is_some() && worker.room == Room::Ample {
                return Some(core);
            }
        }
    }

    /// Goes round the workers that have this much room, looking at a few and taking the least loaded.
    fn next_in_turn(&mut self, room: Room) -> Option<u32> {
        let count = self.workers.len();
        let in_turn = (1..=count).map(|step| (self.cursor + step) % count);
        let candidates = in_turn.filter(|&core| self.workers[core].room == room).take(8);
        self.cursor = candidates.min_by_key(|&core| self.workers[core].threads)?;
        Some(self.cursor as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place<const N: usize>(placement: &mut Placement) -> [u32; N] {
        [(); N].map(|()| placement.place(false).unwrap().0)
    }

    #[test]
    fn a_worker_that_refused_is_asked_again_only_when_no_other_has_room() {
        let mut placement = Placement::new(3);
        assert_eq!(place(&mut placement), [1]);
        placement.refused(1, false, false);
        assert_eq!(place(&mut placement), [2, 2, 0, 2, 0]);
        placement.refused(0, false, true);
        placement.refused(2, false, true);
        assert_eq!(placement.place(false), Some((1, true)));
        placement.refused(1, false, true);
        assert_eq!(placement.place(false), None);
        placement.roomy(1);
        assert_eq!(placement.place(false), Some((1, false)));
    }

    #[test]
    fn a_new_thread_gets_the_worker_idle_longest() {
        let mut placement = Placement::new(4);
        assert_eq!(place(&mut placement), [1, 2]);
        placement.ended(2, false);
        placement.ended(1, false);
        assert_eq!(place(&mut placement), [3, 2, 1]);
    }

    #[test]
    fn threads_spread_evenly_once_no_worker_is_idle() {
        let mut placement = Placement::new(5);
        for _ in 1..20 {
            placement.place(true);
        }
        assert!(placement.workers.iter().all(|worker| worker.threads == 4));
    }

    #[test]
    fn promised_spares_are_kept_from_other_starts() {
        let mut placement = Placement::new(9);
        assert_eq!([placement.promise(0), placement.promise(0)], [0, 2]);
        let taken = place::<8>(&mut placement).map(|core| placement.take_spare(core));
        assert_eq!(taken, [true, true, true, true, true, true, false, false]);
        placement.ended(1, false);
        assert_eq!([placement.keep_promise(false), placement.keep_promise(false)], [7, 8]);
        assert_eq!(place(&mut placement), [1]);
    }

    #[test]
    fn daemons_do_not_keep_the_program_alive() {
        let mut placement = Placement::new(3);
        let [user] = place(&mut placement);
        placement.place(true);
        placement.await_last(Ticket::for_thread(0, 64));
        assert_eq!(placement.take_finished(), None);
        placement.ended(user, false);
        assert_eq!(placement.take_finished(), Some(Ticket::for_thread(0, 64)));
    }

    #[test]
    fn the_most_crowded_worker_gives_to_an_idle_one() {
        let mut placement = Placement::new(3);
        placement.place(false);
        placement.place(false);
        placement.crowded(0, 2);
        placement.crowded(1, 5);
        assert_eq!(placement.take_donation(), None);
        placement.idle(2);
        assert_eq!([placement.take_donation(), placement.take_donation()], [Some((1, 2)), None]);
    }
}
