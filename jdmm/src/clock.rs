//! Vector clocks that share what they have in common.
//!
//! A clock is a tree over the slots. Thousands of threads each know nearly the same of all the others, so a join
//! takes over whole subtrees, and a clock costs only the paths on which it differs from those it was made from.

use std::cell::Cell;
use std::rc::Rc;

const LEVEL_BITS: u32 = 4;
const WIDTH: usize = 1 << LEVEL_BITS;

/// The rules are checked against the edges that the Java Memory Model defines. Races are judged against those
/// and the edges that `java.util.concurrent` promises but makes from plain reads and fences.
#[derive(Clone, Copy)]
pub enum Edges {
    Defined,
    Promised,
    /// Only for joins: an edge that Rookery makes between opaque accesses, and on which no program may rely.
    Incidental,
}

/// `None` stands for zeros.
type Tree = Option<Rc<Node>>;

#[derive(Clone)]
struct Node {
    parts: Parts,
    /// No other node has it, and it changes with the parts.
    id: u64,
    /// The last node that a join found to know less. Without this, a thread that joins thousands of others would
    /// compare the same subtrees for each.
    exceeds: Cell<u64>,
}

#[derive(Clone)]
enum Parts {
    Leaf([[u32; 2]; WIDTH]),
    Branch([Tree; WIDTH]),
}

/// For each slot, the latest epoch known by either kind of [`Edges`].
#[derive(Clone, Default)]
pub struct Clock {
    root: Tree,
    /// How many levels of branches lie above the leaves.
    height: u32,
}

#[inline]
fn digit(slot: usize, level: u32) -> usize {
    (slot >> (level * LEVEL_BITS)) % WIDTH
}

fn new_id() -> u64 {
    thread_local!(static LAST: Cell<u64> = const { Cell::new(0) });
    LAST.set(LAST.get() + 1);
    LAST.get()
}

impl Node {
    fn new(parts: Parts) -> Node {
        Node { parts, id: new_id(), exceeds: Cell::new(0) }
    }

    fn zeros(level: u32) -> Node {
        Node::new(if level == 0 {
            Parts::Leaf(Default::default())
        } else {
            Parts::Branch(Default::default())
        })
    }
}

impl Clock {
    #[inline]
    pub fn epoch(&self, slot: usize, edges: Edges) -> u32 {
        let (mut node, mut level) = (self.root.as_deref().filter(|_| self.reaches(slot)), self.height);
        loop {
            match node.map(|node| &node.parts) {
                None => return 0,
                Some(Parts::Leaf(epochs)) => return epochs[digit(slot, 0)][edges as usize],
                Some(Parts::Branch(children)) => node = children[digit(slot, level)].as_deref(),
            }
            level -= 1;
        }
    }

    /// `epoch` is later than any that it knows of the slot.
    pub fn set(&mut self, slot: usize, epoch: u32) {
        while !self.reaches(slot) {
            self.grow();
        }
        let mut tree = &mut self.root;
        for level in (0..=self.height).rev() {
            let node = Rc::make_mut(tree.get_or_insert_with(|| Rc::new(Node::zeros(level))));
            node.id = new_id();
            match &mut node.parts {
                Parts::Leaf(epochs) => return epochs[digit(slot, 0)] = [epoch; 2],
                Parts::Branch(children) => tree = &mut children[digit(slot, level)],
            }
        }
    }

    /// Learns what `other` knows, through an edge of this kind.
    pub fn join(&mut self, other: &Clock, edges: Edges) {
        let mut other = other.clone();
        while self.height != other.height {
            if self.height < other.height { self.grow() } else { other.grow() }
        }
        self.root = joined(&self.root, &other.root, self.height, edges).tree;
    }

    #[inline]
    fn reaches(&self, slot: usize) -> bool {
        slot >> (self.height * LEVEL_BITS) < WIDTH
    }

    fn grow(&mut self) {
        self.height += 1;
        self.root = self.root.take().map(|first| {
            let mut children: [Tree; WIDTH] = Default::default();
            children[0] = Some(first);
            Rc::new(Node::new(Parts::Branch(children)))
        });
    }
}

/// A join of two trees, and whether it is known to say the same as each of them.
struct Joined {
    tree: Tree,
    equals: [bool; 2],
}

fn joined(own: &Tree, other: &Tree, level: u32, edges: Edges) -> Joined {
    let (first, second) = match (own, other, edges) {
        (_, None, _) => return Joined { tree: own.clone(), equals: [true, own.is_none()] },
        (None, _, Edges::Defined) => return Joined { tree: other.clone(), equals: [false, true] },
        (None, Some(second), _) => (&Node::zeros(level), second),
        (Some(first), Some(second), _) if Rc::ptr_eq(first, second) => {
            return Joined { tree: own.clone(), equals: [true; 2] };
        }
        (Some(first), Some(second), _) if first.exceeds.get() == second.id => {
            return Joined { tree: own.clone(), equals: [true, false] };
        }
        (Some(first), Some(second), Edges::Defined) if second.exceeds.get() == first.id => {
            return Joined { tree: other.clone(), equals: [false, true] };
        }
        (Some(first), Some(second), _) => (&**first, second),
    };
    let (parts, equals) = match (&first.parts, &second.parts) {
        (Parts::Leaf(first), Parts::Leaf(second)) => {
            let mut epochs = *first;
            for ([defined, promised], other) in epochs.iter_mut().zip(second) {
                *defined = if let Edges::Promised = edges { *defined } else { other[0].max(*defined) };
                *promised = if let Edges::Incidental = edges { *promised } else { other[1].max(*promised) };
            }
            (Parts::Leaf(epochs), [epochs == *first, epochs == *second])
        }
        (Parts::Branch(first), Parts::Branch(second)) => {
            let mut equals = [true; 2];
            let children = std::array::from_fn(|index| {
                let child = joined(&first[index], &second[index], level - 1, edges);
                equals = [equals[0] && child.equals[0], equals[1] && child.equals[1]];
                child.tree
            });
            (Parts::Branch(children), equals)
        }
        _ => unreachable!("both are of one level"),
    };
    match (equals, edges) {
        ([true, false], Edges::Defined) => first.exceeds.set(second.id),
        ([false, true], Edges::Defined) => second.exceeds.set(first.id),
        _ => {}
    }
    let tree = match equals {
        [_, true] => other.clone(),
        [true, _] => own.clone(),
        _ => Some(Rc::new(Node::new(parts))),
    };
    Joined { tree, equals }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_behave_as_plain_vectors_do() {
        const SLOTS: usize = 300;
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..30 {
            let mut clocks = vec![(Clock::default(), [[0; 2]; SLOTS]); 6];
            for step in 1..200 {
                let (other, known) = clocks[random.usize(..6)].clone();
                let (clock, plain) = &mut clocks[random.usize(..6)];
                let (slot, choice) = (random.usize(..SLOTS.min(2 * step)), random.usize(..4));
                let joins = [(Edges::Defined, 0..2), (Edges::Promised, 1..2), (Edges::Incidental, 0..1)];
                if let Some((edges, kinds)) = joins.get(choice) {
                    clock.join(&other, *edges);
                    for (own, other) in plain.iter_mut().zip(known) {
                        kinds.clone().for_each(|kind| own[kind] = own[kind].max(other[kind]));
                    }
                } else {
                    clock.set(slot, step as u32);
                    plain[slot] = [step as u32; 2];
                }
                let epochs = |slot| [Edges::Defined, Edges::Promised].map(|edges| clock.epoch(slot, edges));
                assert_eq!(std::array::from_fn(epochs), *plain);
            }
        }
    }
}
