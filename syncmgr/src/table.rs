//! Records by reference, chained through the records themselves.

use crate::records::{Id, Records};
use core::mem::MaybeUninit;
use rookery_abi::object::Ref;

const FIRST_BUCKETS: usize = 16;

/// What a record needs to be in a table.
#[derive(Clone, Copy)]
pub struct Key<T> {
    pub reference: Ref,
    next: Option<Id<T>>,
}

impl<T> Key<T> {
    pub fn new(reference: Ref) -> Key<T> {
        Key { reference, next: None }
    }
}

pub trait Keyed: Copy + 'static {
    fn key(&mut self) -> &mut Key<Self>;
}

pub type Bucket<T> = MaybeUninit<Option<Id<T>>>;

/// It doubles in place while its storage lasts, and its chains grow after that.
pub struct Table<T: Keyed> {
    /// Those up to `mask` are initialised.
    buckets: &'static mut [Bucket<T>],
    mask: usize,
    length: usize,
}

impl<T: Keyed> Table<T> {
    pub fn new(buckets: &'static mut [Bucket<T>]) -> Table<T> {
        buckets[..FIRST_BUCKETS].fill(MaybeUninit::new(None));
        Table { buckets, mask: FIRST_BUCKETS - 1, length: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    #[inline(always)]
    pub fn find(&mut self, records: &mut Records, reference: Ref) -> Option<Id<T>> {
        let mut id = (*self.bucket(reference))?;
        while records[id].key().reference != reference {
            id = records[id].key().next?;
        }
        Some(id)
    }

    /// Adds a record whose key is new. The caller has seen that there is room.
    #[inline(always)]
    pub fn add(&mut self, records: &mut Records, record: T) -> Id<T> {
        self.length += 1;
        if self.length > self.mask && 2 * self.mask < self.buckets.len() - 1 {
            self.double(records);
        }
        let id = records.add(record);
        self.link(records, id);
        id
    }

    #[inline(always)]
    pub fn remove(&mut self, records: &mut Records, id: Id<T>) -> T {
        let Key { reference, next } = *records[id].key();
        let mut link = self.bucket(reference);
        while let Some(earlier) = link.filter(|&other| other != id) {
            link = &mut records[earlier].key().next;
        }
        *link = next;
        self.length -= 1;
        records.remove(id)
    }

    pub fn for_each(&mut self, records: &mut Records, mut visit: impl FnMut(&T)) {
        for index in 0..=self.mask {
            let mut next = *self.at(index);
            while let Some(id) = next {
                visit(&records[id]);
                next = records[id].key().next;
            }
        }
    }

    #[inline(always)]
    fn link(&mut self, records: &mut Records, id: Id<T>) {
        let key = records[id].key();
        key.next = self.bucket(key.reference).replace(id);
    }

    #[cold]
    fn double(&mut self, records: &mut Records) {
        let old = self.mask + 1;
        self.buckets[old..2 * old].fill(MaybeUninit::new(None));
        self.mask += old;
        for index in 0..old {
            let mut next = self.at(index).take();
            while let Some(id) = next {
                next = records[id].key().next;
                self.link(records, id);
            }
        }
    }

    /// One multiplication, by another constant than the one that chose this manager.
    #[inline(always)]
    fn bucket(&mut self, reference: Ref) -> &mut Option<Id<T>> {
        let mixed = reference.0.wrapping_mul(0xCC9E_2D51);
        self.at((mixed ^ mixed >> 16) as usize)
    }

    #[inline(always)]
    fn at(&mut self, index: usize) -> &mut Option<Id<T>> {
        // SAFETY: the buckets up to the mask exist and are initialised.
        unsafe { self.buckets.get_unchecked_mut(index & self.mask).assume_init_mut() }
    }
}

#[test]
fn records_are_found_while_the_table_grows_and_once_it_cannot() {
    #[derive(Clone, Copy)]
    struct Entry(Key<Entry>, u32);
    impl Keyed for Entry {
        fn key(&mut self) -> &mut Key<Entry> {
            &mut self.0
        }
    }
    let records = &mut Records::for_test(1000);
    let mut table = Table::new(alloc::vec![MaybeUninit::uninit(); 100].leak());
    let key = |number| Ref::heap(number % 7, 8 * number);
    for number in 0..1000 {
        table.add(records, Entry(Key::new(key(number)), number));
    }
    for number in (0..1000).step_by(3) {
        let id = table.find(records, key(number)).unwrap();
        assert_eq!(table.remove(records, id).1, number);
    }
    for number in 0..1000 {
        let found = table.find(records, key(number)).map(|id| records[id].1);
        assert_eq!(found, Some(number).filter(|number| number % 3 != 0));
    }
}
