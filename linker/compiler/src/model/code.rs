use super::{Insn, Label, Name};

/// The line of code that has none.
pub const NO_LINE: i32 = -1;

/// A method's instructions. There are no subroutines: the reader expands `jsr` and `ret`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code {
    pub insns: Vec<Insn>,
    /// The source line of each instruction.
    pub lines: Vec<i32>,
    /// In the order to try them.
    pub catches: Vec<Catch>,
    /// The loads and stores whose arrays are of floats or doubles. No edit keeps it.
    pub floating_accesses: Vec<Label>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Catch {
    pub start: Label,
    pub end: Label,
    pub handler: Label,
    /// None catches everything.
    pub class: Option<Name>,
}

impl Catch {
    pub fn covers(&self, at: Label) -> bool {
        (self.start..self.end).contains(&at)
    }
}

impl Code {
    /// Code with neither lines nor handlers.
    pub fn new(insns: Vec<Insn>) -> Code {
        Code { lines: vec![NO_LINE; insns.len()], insns, ..Code::default() }
    }

    /// The first local that no instruction touches. Unused parameters may lie beyond it.
    pub fn locals(&self) -> usize {
        let end = |insn: &Insn| match *insn {
            Insn::Load(kind, local) | Insn::Store(kind, local) => usize::from(local) + kind.words(),
            Insn::Increment(local, _) => usize::from(local) + 1,
            _ => 0,
        };
        self.insns.iter().map(end).max().unwrap_or(0)
    }

    /// Replaces each instruction for which `replace` returns a sequence, keeping lines, branches and
    /// handlers. Labels in a sequence count from its own start; its length means "what follows".
    pub fn rewrite(&mut self, mut replace: impl FnMut(usize, &Insn) -> Option<Vec<Insn>>) {
        self.edit(|at, insn| replace(at, insn).map_or((Vec::new(), true), |sequence| (sequence, false)));
    }

    /// Like [`Code::rewrite`], but `change` also says whether the instruction stays, after the sequence.
    pub(crate) fn edit(&mut self, mut change: impl FnMut(usize, &Insn) -> (Vec<Insn>, bool)) {
        let old = std::mem::take(self);
        let mut moved = Vec::with_capacity(old.insns.len() + 1);
        let mut kept = Vec::with_capacity(old.insns.len());
        for (index, (insn, line)) in old.insns.into_iter().zip(old.lines).enumerate() {
            let start = self.insns.len() as Label;
            moved.push(start);
            let (mut sequence, stays) = change(index, &insn);
            sequence.iter_mut().flat_map(Insn::labels_mut).for_each(|label| *label += start);
            self.insns.append(&mut sequence);
            if stays {
                kept.push(self.insns.len());
                self.insns.push(insn);
            }
            self.lines.resize(self.insns.len(), line);
        }
        moved.push(self.insns.len() as Label);
        let relocate = |label: &mut Label| *label = moved[*label as usize];
        for at in kept {
            self.insns[at].labels_mut().for_each(relocate);
        }
        self.catches = old.catches;
        for catch in &mut self.catches {
            [&mut catch.start, &mut catch.end, &mut catch.handler].into_iter().for_each(relocate);
        }
        self.catches.retain(|catch| catch.start < catch.end);
    }
}
