//! Order, dominators and loops of a control-flow graph whose entry is block 0.

use smallvec::SmallVec;

const UNREACHED: usize = usize::MAX;

pub struct Loop {
    pub header: usize,
    /// The blocks that go back to the header.
    pub latches: SmallVec<[usize; 2]>,
    /// In reverse postorder, those of inner loops included.
    pub blocks: Vec<usize>,
}

#[derive(Clone, Default)]
struct Node {
    rank: usize,
    predecessors: SmallVec<[usize; 2]>,
    dominator: usize,
    /// Its place in a preorder walk of the dominator tree, and the size of its subtree.
    preorder: usize,
    subtree: usize,
    innermost: Option<usize>,
    depth: usize,
}

pub struct Flow {
    /// The reachable blocks in reverse postorder. A block's last successor tends to follow it.
    pub order: Vec<usize>,
    /// An inner loop comes before the loops around it.
    pub loops: Vec<Loop>,
    /// Whether some cycle has two entrances, and so is not among the loops.
    pub is_irreducible: bool,
    nodes: Vec<Node>,
}

impl Flow {
    pub fn new<I: Iterator<Item = usize>>(count: usize, successors: impl Fn(usize) -> I) -> Flow {
        let mut nodes = vec![Node { rank: UNREACHED, dominator: UNREACHED, ..Node::default() }; count];
        let mut order = Vec::with_capacity(count);
        let mut path = vec![(0, successors(0))];
        nodes[0].rank = 0;
        while let Some((block, rest)) = path.last_mut() {
            let block = *block;
            let Some(next) = rest.next() else {
                order.push(block);
                path.pop();
                continue;
            };
            if nodes[next].predecessors.last() != Some(&block) {
                nodes[next].predecessors.push(block);
            }
            if std::mem::replace(&mut nodes[next].rank, 0) == UNREACHED {
                path.push((next, successors(next)));
            }
        }
        order.reverse();
        order.iter().enumerate().for_each(|(rank, &block)| nodes[block].rank = rank);
        let mut flow = Flow { order, loops: Vec::new(), is_irreducible: false, nodes };
        flow.find_dominators();
        flow.find_loops();
        flow
    }

    pub fn rank(&self, block: usize) -> usize {
        self.nodes[block].rank
    }

    pub fn predecessors(&self, block: usize) -> &[usize] {
        &self.nodes[block].predecessors
    }

    /// Whether an edge leads to it from no earlier in the order. Every cycle has such a block.
    pub fn is_reentered(&self, block: usize) -> bool {
        self.predecessors(block).iter().any(|&from| self.rank(from) >= self.rank(block))
    }

    pub fn immediate_dominator(&self, block: usize) -> usize {
        self.nodes[block].dominator
    }

    pub fn dominates(&self, above: usize, below: usize) -> bool {
        let above = &self.nodes[above];
        self.nodes[below].preorder.wrapping_sub(above.preorder) < above.subtree
    }

    /// The reachable blocks, each followed at once by all that it dominates.
    pub fn dominator_order(&self) -> Vec<usize> {
        let mut blocks = vec![0; self.order.len()];
        self.order.iter().for_each(|&block| blocks[self.nodes[block].preorder] = block);
        blocks
    }

    pub fn innermost_loop(&self, block: usize) -> Option<&Loop> {
        self.nodes[block].innermost.map(|index| &self.loops[index])
    }

    pub fn loop_depth(&self, block: usize) -> usize {
        self.nodes[block].depth
    }

    /// The iterative algorithm of Cooper, Harvey and Kennedy.
    fn find_dominators(&mut self) {
        let nodes = &mut self.nodes;
        nodes[0].dominator = 0;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in &self.order[1..] {
                let meet = |mut a: usize, mut b: usize| {
                    while a != b {
                        let later = if nodes[a].rank > nodes[b].rank { &mut a } else { &mut b };
                        *later = nodes[*later].dominator;
                    }
                    a
                };
                let known = nodes[block].predecessors.iter().filter(|&&it| nodes[it].dominator != UNREACHED);
                let dominator = known.copied().reduce(meet).unwrap_or(0);
                changed |= std::mem::replace(&mut nodes[block].dominator, dominator) != dominator;
            }
        }
        for &block in self.order.iter().rev() {
            nodes[block].subtree += 1;
            let Node { dominator, subtree, .. } = nodes[block];
            if block != 0 {
                // For now, how far before the end of its dominator's subtree its own one starts.
                nodes[dominator].subtree += subtree;
                nodes[block].preorder = nodes[dominator].subtree;
            }
        }
        for &block in &self.order[1..] {
            let dominator = &nodes[nodes[block].dominator];
            nodes[block].preorder = dominator.preorder + dominator.subtree - nodes[block].preorder;
        }
    }

    fn find_loops(&mut self) {
        let mut visited_for = Vec::new();
        for rank in (0..self.order.len()).rev() {
            let header = self.order[rank];
            if !self.is_reentered(header) {
                continue;
            }
            let (latches, strays): (SmallVec<[usize; 2]>, _) = (self.predecessors(header).iter().copied())
                .filter(|&from| self.rank(from) >= rank)
                .partition(|&from| self.dominates(header, from));
            self.is_irreducible |= !strays.is_empty();
            if latches.is_empty() {
                continue;
            }
            visited_for.resize(self.nodes.len(), UNREACHED);
            visited_for[header] = header;
            let (mut blocks, mut pending) = (vec![header], latches.to_vec());
            while let Some(block) = pending.pop() {
                if std::mem::replace(&mut visited_for[block], header) != header {
                    blocks.push(block);
                    pending.extend(self.predecessors(block));
                }
            }
            blocks.sort_unstable_by_key(|&block| self.rank(block));
            for &block in &blocks {
                self.nodes[block].innermost.get_or_insert(self.loops.len());
                self.nodes[block].depth += 1;
            }
            self.loops.push(Loop { header, latches, blocks });
        }
    }
}
