//! Sequences of instructions, with labels and with calls that are placed later.

use super::{Cond, Instruction, Reg};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(u32);

/// Something outside the sequence, by its maker's own numbering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Routine(u16),
    Method(u32),
}

#[derive(Clone, Copy, Debug)]
pub enum Item {
    Instruction(u32),
    Data(u32),
    /// Becomes two instructions if it must.
    Branch(Cond, Reg, Reg, Label),
    Jump(Reg, Label),
    Call(Reg, Target),
    Label(Label),
    /// Takes no room. What follows belongs to this number.
    Mark(u32),
    /// Its maker replaces it before assembling.
    Hole(u32),
}

impl From<Instruction> for Item {
    #[inline(always)]
    fn from(instruction: Instruction) -> Item {
        Item::Instruction(instruction.encode())
    }
}

#[derive(Default)]
pub struct Assembler {
    pub items: Vec<Item>,
    labels: u32,
}

/// Places count words.
#[derive(Default)]
pub struct Assembled {
    pub words: Vec<u32>,
    /// Each of these words is to become a `jal`.
    pub calls: Vec<(u32, Reg, Target)>,
    /// Empty unless asked for, as is `data`.
    pub marks: Vec<(u32, u32)>,
    pub data: Vec<u32>,
    labels: Vec<u32>,
}

impl Assembled {
    pub fn place_of(&self, label: Label) -> u32 {
        self.labels[label.0 as usize]
    }
}

/// Whether it can be an instruction's immediate.
pub fn fits(value: i32) -> bool {
    (-2048..2048).contains(&value)
}

/// An upper immediate and a lower one that add up to the value.
pub fn split(value: i32) -> (i32, i32) {
    let lower = value << 20 >> 20;
    (value.wrapping_sub(lower), lower)
}

const BRANCH_WORDS: i32 = 1024;

impl Assembler {
    #[inline(always)]
    pub fn push(&mut self, item: impl Into<Item>) {
        self.items.push(item.into());
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn bind(&mut self, label: Label) {
        self.push(Item::Label(label));
    }

    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.bind(label);
        label
    }

    pub fn beqz(&mut self, a: Reg, to: Label) {
        self.beq(a, Reg::ZERO, to);
    }

    pub fn bnez(&mut self, a: Reg, to: Label) {
        self.bne(a, Reg::ZERO, to);
    }

    pub fn j(&mut self, to: Label) {
        self.push(Item::Jump(Reg::ZERO, to));
    }

    pub fn jal(&mut self, link: Reg, to: Label) {
        self.push(Item::Jump(link, to));
    }

    pub fn jalr(&mut self, link: Reg, base: Reg, offset: i32) {
        self.push(Instruction::Jalr(link, base, offset));
    }

    pub fn jr(&mut self, to: Reg) {
        self.jalr(Reg::ZERO, to, 0);
    }

    pub fn lui(&mut self, to: Reg, upper: i32) {
        self.push(Instruction::Lui(to, upper));
    }

    /// Emits nothing if the two are one.
    pub fn mv(&mut self, to: Reg, from: Reg) {
        if to != from {
            self.addi(to, from, 0);
        }
    }

    pub fn li(&mut self, to: Reg, value: i32) {
        match split(value) {
            (0, lower) => self.addi(to, Reg::ZERO, lower),
            (upper, 0) => self.lui(to, upper),
            (upper, lower) => {
                self.lui(to, upper);
                self.addi(to, to, lower);
            }
        }
    }

    /// A register and an immediate that add up to `base + offset`. It may use `spare`, which is not `base`.
    pub fn address(&mut self, base: Reg, offset: i32, spare: Reg) -> (Reg, i32) {
        let (upper, lower) = split(offset);
        if upper == 0 {
            return (base, lower);
        }
        self.lui(spare, upper);
        self.add(spare, spare, base);
        (spare, lower)
    }

    pub fn assemble(&self, is_annotated: bool) -> Assembled {
        let mut done = Assembled { labels: vec![u32::MAX; self.labels as usize], ..Assembled::default() };
        let mut is_long = vec![false; self.items.len()];
        let length = loop {
            let length = self.walk(&mut is_long, |at, item, _| {
                if let Item::Label(label) = item {
                    done.labels[label.0 as usize] = at;
                }
            });
            let mut has_grown = false;
            if length as i32 >= BRANCH_WORDS {
                self.walk(&mut is_long, |at, item, is_long| {
                    if let Item::Branch(.., to) = item
                        && !(-BRANCH_WORDS..BRANCH_WORDS).contains(&(done.place_of(to) as i32 - at as i32))
                    {
                        has_grown |= !std::mem::replace(is_long, true);
                    }
                });
            }
            if !has_grown {
                break length;
            }
        };
        done.words.reserve(length as usize);
        self.walk(&mut is_long, |at, item, is_long| done.write(at, item, *is_long, is_annotated));
        done
    }

    /// Visits each item with its place, and returns the length of all.
    fn walk(&self, is_long: &mut [bool], mut visit: impl FnMut(u32, Item, &mut bool)) -> u32 {
        self.items.iter().zip(is_long).fold(0, |at, (&item, is_long)| {
            let words = u32::from(!matches!(item, Item::Label(_) | Item::Mark(_))) + u32::from(*is_long);
            visit(at, item, is_long);
            at + words
        })
    }
}

impl Assembled {
    fn write(&mut self, at: u32, item: Item, is_long: bool, is_annotated: bool) {
        let distance = |to: Label| {
            assert_ne!(self.place_of(to), u32::MAX, "a label has no place");
            4 * (self.place_of(to) as i32 - at as i32)
        };
        match item {
            Item::Instruction(word) => self.words.push(word),
            Item::Data(word) => {
                self.words.push(word);
                self.data.extend(is_annotated.then_some(at));
            }
            Item::Branch(test, a, b, to) if is_long => {
                let pair = [
                    Instruction::Branch(test.negated(), a, b, 8),
                    Instruction::Jal(Reg::ZERO, distance(to) - 4),
                ];
                self.words.extend(pair.map(Instruction::encode));
            }
            Item::Branch(test, a, b, to) => {
                self.words.push(Instruction::Branch(test, a, b, distance(to)).encode())
            }
            Item::Jump(link, to) => self.words.push(Instruction::Jal(link, distance(to)).encode()),
            Item::Call(link, target) => {
                self.words.push(0);
                self.calls.push((at, link, target));
            }
            Item::Mark(number) => self.marks.extend(is_annotated.then_some((at, number))),
            Item::Label(_) => {}
            Item::Hole(_) => unreachable!("holes are filled first"),
        }
    }
}
