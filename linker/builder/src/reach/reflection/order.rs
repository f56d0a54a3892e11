//! The order in which a class lists its methods. None is specified, but HotSpot's shows in what libraries print.
//!
//! HotSpot sorts by the addresses of the names. Those in its archive of shared classes come first, as they lie there.
//! The others mostly ascend in the order in which it meets them.

use rookery_compiler::model::Declaration;
use rookery_compiler::read_texts;
use rustc_hash::FxHashMap;
use std::path::Path;

const ARCHIVE: &str = "lib/server/classes.jsa";
/// A name in the archive starts at a word, with two such bytes. Then come a hash and a length, of two bytes each.
const PERMANENT: u8 = 0xFF;

#[derive(Default)]
pub struct NameOrder(FxHashMap<Box<[u8]>, usize>);

impl NameOrder {
    pub fn sort(&mut self, jdk: &Path, class_file: &[u8], methods: &mut [Declaration]) {
        if self.0.is_empty() {
            self.meet(archived_names(&std::fs::read(jdk.join(ARCHIVE)).unwrap_or_default()));
        }
        self.meet(read_texts(class_file).unwrap_or_default());
        quicksort(methods, &|method| self.0.get(method.name.as_bytes()).copied());
    }

    fn meet<'n>(&mut self, names: impl IntoIterator<Item = &'n [u8]>) {
        for name in names {
            if !name.contains(&b'/') && !self.0.contains_key(name) {
                self.0.insert(name.into(), self.0.len());
            }
        }
    }
}

/// Other data may look like a name, but not like one that a method has.
fn archived_names(archive: &[u8]) -> impl Iterator<Item = &[u8]> {
    (0..archive.len()).step_by(4).filter_map(|at| match archive[at..] {
        [PERMANENT, PERMANENT, _, _, length, 0, ref text @ ..] => text.get(..length.into()),
        _ => None,
    })
}

/// Hoare's, around a median of three. No other sort leaves overloads and constructors in HotSpot's order.
fn quicksort<T, K: Ord>(mut items: &mut [T], key: &impl Fn(&T) -> K) {
    while items.len() > 1 {
        let (middle, last) = (items.len() / 2, items.len() - 1);
        for (low, high) in [(0, middle), (0, last), (middle, last)] {
            if key(&items[low]) > key(&items[high]) {
                items.swap(low, high);
            }
        }
        if items.len() <= 3 {
            return;
        }
        let (pivot, mut left, mut right) = (key(&items[middle]), 0, last);
        loop {
            left += items[left..].iter().take_while(|it| key(it) < pivot).count();
            right -= items[..=right].iter().rev().take_while(|it| key(it) > pivot).count();
            if left >= right {
                break;
            }
            items.swap(left, right);
            (left, right) = (left + 1, right - 1);
        }
        // Only the shorter part takes a frame.
        let mut parts: [_; 2] = items.split_at_mut(right + 1).into();
        parts.sort_by_key(|part| part.len());
        let [shorter, longer] = parts;
        quicksort(shorter, key);
        items = longer;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_archive_may_be_cut_short_anywhere() {
        let archive = b"\xFF\xFF..\x02\0id\xFF\xFF..\x04\0name";
        let names = |length| archived_names(&archive[..length]).collect::<Vec<_>>().concat();
        let found: Vec<_> = (0..=archive.len()).map(names).collect();
        assert!(found[..8].iter().all(Vec::is_empty) && found[8..18].iter().all(|it| it == b"id"));
        assert_eq!(found[18], b"idname");
    }

    #[test]
    fn every_short_list_is_sorted() {
        for digits in 0..4u32.pow(7) {
            let mut items: Vec<_> = (0..7).map(|place| digits >> (2 * place) & 3).collect();
            quicksort(&mut items, &|&item| item);
            assert!(items.is_sorted(), "{items:?}");
        }
    }
}
