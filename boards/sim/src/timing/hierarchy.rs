//! The way of an access through the caches to its board's memory, and the queues on it.

use super::cache::Tags;
use rookery_fabric::Port;
use rookery_machines::{Cache, Content, Description, Memory};
use std::ops::Range;

const WORD_BYTES: u32 = 4;

/// A cache, and its place among those of a core or, if it is shared, of a board.
struct Level {
    cache: Cache,
    place: usize,
}

struct Board {
    /// Each with a queue for each bank.
    caches: Vec<(Tags, Vec<Port>)>,
    memory: Port,
}

pub struct Hierarchy {
    /// The caches that hold each kind of content, nearest first.
    paths: [Vec<Level>; Content::ALL.len()],
    memory: Memory,
    cores: Vec<Vec<Tags>>,
    boards: Vec<Board>,
    cores_per_board: u32,
}

impl Hierarchy {
    pub fn new(machine: &Description, cores: u32) -> Self {
        let (caches, cores_per_board) = (&machine.core.caches, machine.network.cores_per_board);
        let level = |(index, cache): (usize, &Cache)| Level {
            place: caches[..index].iter().filter(|earlier| earlier.shared == cache.shared).count(),
            cache: cache.clone(),
        };
        let path = |content| {
            caches.iter().enumerate().filter(|it| it.1.holds.contains(&content)).map(level).collect()
        };
        let (shared, own): (Vec<_>, Vec<_>) = caches.iter().partition(|cache| cache.shared);
        let queue = || Port::new(Port::USUAL_MEMORY);
        let banked = |cache: &&Cache| (Tags::new(cache), (0..cache.banks).map(|_| queue()).collect());
        let board = |_| Board { caches: shared.iter().map(banked).collect(), memory: queue() };
        Self {
            paths: Content::ALL.map(path),
            memory: machine.core.memory,
            cores: (0..cores).map(|_| own.iter().copied().map(Tags::new).collect()).collect(),
            boards: (0..cores.div_ceil(cores_per_board)).map(board).collect(),
            cores_per_board,
        }
    }

    /// The size of a line, if fetching from the same one again costs nothing, or else 0.
    pub fn free_fetch_bytes(&self) -> u32 {
        let is_free = |level: &&Level| !level.cache.shared && level.cache.load_cycles == 0;
        self.paths[Content::Code as usize].first().filter(is_free).map_or(0, |level| level.cache.line_bytes)
    }

    pub fn of(&mut self, core: u32) -> Access<'_> {
        Access {
            paths: &self.paths,
            memory: self.memory,
            own: &mut self.cores[core as usize],
            board: &mut self.boards[(core / self.cores_per_board) as usize],
        }
    }
}

/// One core's view of it. Each function returns the cycles that the core waits.
pub struct Access<'a> {
    paths: &'a [Vec<Level>; Content::ALL.len()],
    memory: Memory,
    own: &'a mut [Tags],
    board: &'a mut Board,
}

impl Access<'_> {
    #[inline(always)]
    pub fn access(&mut self, content: Content, address: u32, is_store: bool, now: u64) -> u64 {
        let path = &self.paths[content as usize];
        // Most accesses end in the nearest cache.
        if let Some(Level { cache, place }) = path.first()
            && !cache.shared
            && (!is_store || cache.write_back)
            && self.own[*place].hit(address, is_store)
        {
            return if is_store { cache.store_cycles } else { cache.load_cycles }.into();
        }
        self.descend(path, address, WORD_BYTES, is_store, now) - now
    }

    /// Returns when the access is over.
    fn descend(&mut self, path: &[Level], address: u32, bytes: u32, is_store: bool, now: u64) -> u64 {
        let Some((Level { cache, place }, rest)) = path.split_first() else {
            return self.board.memory.reserve(now, self.memory.rate.cycles(bytes))
                + u64::from(self.memory.latency_cycles);
        };
        let busy = u64::from(cache.busy_cycles);
        let bank = || (address / cache.line_bytes % cache.banks) as usize;
        let (tags, start) = if cache.shared {
            let (tags, queues) = &mut self.board.caches[*place];
            (tags, queues[bank()].reserve(now, busy) - busy)
        } else {
            (&mut self.own[*place], now)
        };
        let looked = start + u64::from(if is_store { cache.store_cycles } else { cache.load_cycles });
        let is_hit = tags.hit(address, is_store && cache.write_back);
        if is_store && !cache.write_back {
            return self.descend(rest, address, bytes, true, looked);
        } else if is_hit {
            return looked;
        }
        let mut end = looked;
        if let Some(dirty) = tags.fill(address, is_store) {
            // The line is of the scratchpad, whatever has displaced it.
            let beyond = &self.paths[Content::Scratchpad as usize];
            let here = beyond.iter().position(|level| level.place == *place).map_or(0, |index| index + 1);
            end = self.descend(&beyond[here..], dirty, cache.line_bytes, true, end);
        }
        end = self.descend(rest, address, cache.line_bytes, false, end);
        if cache.shared && busy != 0 {
            self.board.caches[*place].1[bank()].reserve(start + busy, end - looked);
        }
        end
    }

    /// DMA goes through the scratchpad's last cache, and asks for all its lines at once. Nearer caches lose
    /// the lines that it writes.
    pub fn transfer(&mut self, addresses: Range<u32>, is_written: bool, now: u64) -> u64 {
        let path = &self.paths[Content::Scratchpad as usize];
        let lines = |level: &Level| {
            let bytes = level.cache.line_bytes;
            (addresses.start / bytes * bytes..addresses.end)
                .step_by(bytes as usize)
                .filter(|_| !addresses.is_empty())
        };
        let Some((last, nearer)) = path.split_last() else {
            return self.descend(&[], addresses.start, addresses.len() as u32, is_written, now) - now;
        };
        for level in nearer.iter().filter(|_| is_written) {
            lines(level).for_each(|line| self.own[level.place].forget(line));
        }
        let ends = lines(last)
            .map(|line| self.descend(&path[nearer.len()..], line, last.cache.line_bytes, is_written, now));
        ends.max().unwrap_or(now) - now
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rookery_abi::board::map::{IMAGE, SCRATCHPAD};

    /// A miss takes 8 cycles of the memory, and 100 more.
    fn machine(caches: &str) -> Hierarchy {
        let text = format!("format = 1\nmemory = {{ latency_cycles = 100, bytes_per_cycle = 4 }}\n{caches}");
        Hierarchy::new(&Description::parse("", &text).unwrap(), 16)
    }

    /// The cycles of each access of core 0, when they are far apart in time.
    fn cycles<const N: usize>(machine: &mut Hierarchy, accesses: [(u32, bool); N]) -> [u64; N] {
        let mut times = (0..).step_by(1000);
        accesses.map(|(offset, is_store)| {
            machine.of(0).access(Content::Scratchpad, SCRATCHPAD + offset, is_store, times.next().unwrap())
        })
    }

    #[test]
    fn the_line_used_least_recently_goes_and_is_written_back() {
        let mut machine = machine("[[cache]]\nholds = ['scratchpad']\nbytes = 64\nways = 2\nload_cycles = 1");
        let accesses = [(0, false), (32, true), (28, false), (64, false), (0, false), (32, false)];
        assert_eq!(cycles(&mut machine, accesses), [109, 108, 1, 217, 1, 109]);
    }

    #[test]
    fn stores_pass_through_and_dma_empties_the_first_level() {
        let mut machine = machine(
            "[[cache]]\nholds = ['scratchpad']\nbytes = 64\nwrite_back = false\n\
             [[cache]]\nholds = ['scratchpad']\nbytes = 1024\nload_cycles = 4\nstore_cycles = 2",
        );
        assert_eq!(cycles(&mut machine, [(0, true), (0, false), (0, false), (0, true)]), [110, 4, 0, 2]);
        assert_eq!(machine.of(0).transfer(SCRATCHPAD + 30..SCRATCHPAD + 70, true, 9000), 118);
        assert_eq!(cycles(&mut machine, [(0, false), (64, false)]), [4, 4]);
    }

    #[test]
    fn only_cores_of_one_board_queue_for_a_memory_or_share_a_cache() {
        let mut private = machine("[[cache]]\nholds = ['code']\nbytes = 64");
        assert_eq!(
            [0, 1, 2, 8].map(|core| private.of(core).access(Content::Code, IMAGE, false, 0)),
            [108, 116, 124, 108]
        );
        let mut shared = machine("[[cache]]\nholds = ['code']\nbytes = 64\nshared = true\nbusy_cycles = 5");
        assert_eq!(
            [0, 1, 2, 8].map(|core| shared.of(core).access(Content::Code, IMAGE, false, 0)),
            [108, 113, 118, 108]
        );
    }
}
