//! Queues of records, as rings through the records themselves, so that any member leaves in constant time.

use crate::records::{Id, Records};

/// What a record needs to be in a queue. It means nothing while the record is in none.
#[derive(Clone, Copy)]
pub struct Links<T> {
    next: Option<Id<T>>,
    previous: Option<Id<T>>,
}

impl<T> Links<T> {
    pub const NONE: Links<T> = Links { next: None, previous: None };
}

pub trait Linked: Copy {
    fn links(&mut self) -> &mut Links<Self>;
}

/// A value, since it lives in a record itself: each change returns the new one.
#[derive(Clone, Copy)]
pub struct Queue<T> {
    pub first: Option<Id<T>>,
}

impl<T: Linked> Queue<T> {
    pub const EMPTY: Queue<T> = Queue { first: None };

    #[inline(always)]
    #[must_use]
    pub fn with(self, records: &mut Records, id: Id<T>) -> Queue<T> {
        let first = self.first.unwrap_or(id);
        let last = if first == id { id } else { records[first].links().previous.unwrap_or(id) };
        *records[id].links() = Links { next: Some(first), previous: Some(last) };
        records[last].links().next = Some(id);
        records[first].links().previous = Some(id);
        Queue { first: Some(first) }
    }

    #[inline(always)]
    #[must_use]
    pub fn without(self, records: &mut Records, id: Id<T>) -> Queue<T> {
        let Links { next: Some(next), previous: Some(previous) } = *records[id].links() else { return self };
        if next == id {
            return Queue::EMPTY;
        }
        records[previous].links().next = Some(next);
        records[next].links().previous = Some(previous);
        if self.first == Some(id) { Queue { first: Some(next) } } else { self }
    }
}

#[test]
fn members_leave_from_anywhere_and_the_rest_keep_their_order() {
    #[derive(Clone, Copy)]
    struct Member(Links<Member>, u32);
    impl Linked for Member {
        fn links(&mut self) -> &mut Links<Member> {
            &mut self.0
        }
    }
    let records = &mut Records::for_test(6);
    let ids = [0, 1, 2, 3, 4, 5].map(|number| records.add(Member(Links::NONE, number)));
    let mut queue = ids.iter().fold(Queue::EMPTY, |queue, &id| queue.with(records, id));
    queue = [5, 0, 2].iter().fold(queue, |queue, &index| queue.without(records, ids[index]));
    queue = queue.with(records, ids[0]);
    for number in [1, 3, 4, 0] {
        let first = queue.first.unwrap();
        assert_eq!(records[first].1, number);
        queue = queue.without(records, first);
    }
    assert!(queue.first.is_none());
}
