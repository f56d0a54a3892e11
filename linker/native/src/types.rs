//! What the whole program's classes say about tests of types and about interface calls.

use crate::program::Records;
use rookery_abi::program::{Class, Dispatch, Header};
use rustc_hash::FxHashMap;

/// The classes whose records lie from one address to another, inclusive.
#[derive(Clone, Copy)]
pub struct ClassRange {
    pub first: u32,
    pub last: u32,
}

/// The classes that have a selector in their rows.
struct Column {
    /// Indices among all classes.
    first: usize,
    last: usize,
    count: usize,
    /// The method that they all have there, if they agree.
    code: Option<u32>,
}

pub struct Types {
    classes: Vec<(u32, Class)>,
    columns: FxHashMap<u32, Column>,
}

impl Types {
    pub fn new(records: Records, header: &Header) -> Types {
        let classes: Vec<(u32, Class)> =
            records.table(header.classes).map(|at| (at, records.read(at))).collect();
        let by_row: FxHashMap<u32, usize> =
            classes.iter().enumerate().map(|(index, it)| (it.1.row, index)).collect();
        let mut columns = FxHashMap::<u32, Column>::default();
        let addresses = (header.dispatch.start..).step_by(size_of::<Dispatch>());
        for (Dispatch { selector, code }, address) in records.table(header.dispatch).zip(addresses) {
            if selector != 0 {
                let class = by_row[&(address - selector)];
                let column = columns.entry(selector).or_insert(Column {
                    first: class,
                    last: class,
                    count: 0,
                    code: Some(code),
                });
                (column.first, column.last) = (column.first.min(class), column.last.max(class));
                column.count += 1;
                column.code = column.code.filter(|&only| only == code);
            }
        }
        Types { classes, columns }
    }

    pub fn class(&self, address: u32) -> &Class {
        &self.classes[self.classes.partition_point(|it| it.0 < address)].1
    }

    fn contiguous(&self, selector: u32) -> Option<&Column> {
        self.columns.get(&selector).filter(|column| column.last - column.first + 1 == column.count)
    }

    /// The classes that have the selector, if no other lies among them.
    pub fn range(&self, selector: u32) -> Option<ClassRange> {
        self.contiguous(selector)
            .map(|it| ClassRange { first: self.classes[it.first].0, last: self.classes[it.last].0 })
    }

    /// The one method that an interface call can reach, if its receivers are a range.
    pub fn only_target(&self, selector: u32) -> Option<u32> {
        self.contiguous(selector)?.code
    }

    /// Whether a constructor of this class is the last to freeze its object, if that is so for all or none.
    pub fn freezes_last(&self, class: u32) -> Option<bool> {
        let family = self.contiguous(self.class(class).selector)?;
        let mut answers =
            self.classes[family.first..=family.last].iter().map(|it| it.1.last_freezer == class);
        answers.next().filter(|&first| answers.all(|other| other == first))
    }
}
