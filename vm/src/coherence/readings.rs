//! Counting the volatile reads that find the same value again. Such a variable may be worth a right, or its reader
//! may be spinning; all other reads are spared both questions.

use super::Objects;
use rookery_abi::message::Variable;
use rookery_abi::tokens;
use rookery_kernel::Board;

/// How many equal reads in a row come before the first request for a right, and at most before a later one.
const PATIENCE: core::ops::RangeInclusive<u32> = 4..=1024;
/// Of every so many equal reads, these are looked at for spinning.
const PERIOD: u32 = 32;
const SUSPECT: core::ops::Range<u32> = 1..9;

#[derive(Clone, Copy, Default)]
struct Count {
    /// The low bits of the variable's address.
    name: u32,
    value: u32,
    /// Equal reads so far, and how many it takes.
    repeats: u32,
    patience: u32,
}

#[derive(Default)]
pub struct Readings([Count; tokens::COUNT as usize]);

#[inline(always)]
fn name_of(Variable { object, offset, .. }: Variable) -> u32 {
    (object.0 << 3).wrapping_add(offset)
}

impl<B: Board> Objects<B> {
    /// Whether the next read needs [`Objects::count_read`], and a look for spinning.
    #[inline(always)]
    pub fn is_repeated(&self, variable: Variable) -> bool {
        let count = &self.readings.0[tokens::index_of(variable.cell()) as usize];
        count.name == name_of(variable)
            && (count.repeats >= count.patience || SUSPECT.contains(&(count.repeats % PERIOD)))
    }

    /// Whether this is what the variable was last read as. It says so once for each read.
    pub(super) fn take_reading(&mut self, variable: Variable, value: u64) -> bool {
        let count = &mut self.readings.0[tokens::index_of(variable.cell()) as usize];
        let was_read = count.name == name_of(variable) && count.value == value as u32;
        if was_read {
            count.name = 0;
        }
        was_read
    }

    /// Follows a read that acquired. Returns whether it is time to ask for a right.
    #[inline(always)]
    pub(super) fn note_read(&mut self, variable: Variable, value: u64) -> bool {
        let (count, name) =
            (&mut self.readings.0[tokens::index_of(variable.cell()) as usize], name_of(variable));
        if count.name != name {
            *count = Count { name, value: value as u32, repeats: 0, patience: *PATIENCE.start() };
        } else if core::mem::replace(&mut count.value, value as u32) != value as u32 {
            count.repeats = 0;
        } else if count.repeats < count.patience {
            count.repeats += 1;
        } else {
            (count.repeats, count.patience) = (0, (4 * count.patience).min(*PATIENCE.end()));
            return true;
        }
        false
    }

    /// The same, and asks. An owner's token is worth more than a reader's, so it does not soon give way.
    #[inline(always)]
    pub(super) fn count_read(&mut self, variable: Variable, value: u64) {
        if self.note_read(variable, value) {
            let index = tokens::index_of(variable.cell());
            let is_owned = self.tile.memory.word(tokens::START + 4 * index) & tokens::OWNED != 0;
            if !is_owned || self.readings.0[index as usize].patience == *PATIENCE.end() {
                self.ask_to_share(variable);
            }
        }
    }
}
