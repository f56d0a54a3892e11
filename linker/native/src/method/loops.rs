//! Loops, and a guess at how often each block runs. Only the quality of the code rests on either, so a cycle
//! with several entrances may pass for a loop at each of them.

use super::Block;
use super::blocks::warm_successors;
use rookery_compiler::Flow;

const TURNS: f32 = 8.0;

pub struct Loop {
    pub header: usize,
    /// Those of inner loops included.
    pub blocks: Vec<usize>,
    pub outer: Option<usize>,
}

pub fn find(blocks: &mut [Block], flow: &Flow) -> Vec<Loop> {
    let mut loops = Vec::<Loop>::new();
    let mut last_header = vec![0; blocks.len()];
    // Outer loops come first, so that inner ones take their blocks over.
    for &header in flow.order.iter().filter(|&&block| flow.is_reentered(block)) {
        let (mut members, mut done) = (vec![header], 0);
        last_header[header] = header;
        while let Some(&block) = members.get(done) {
            for &from in flow.predecessors(block) {
                if flow.rank(from) > flow.rank(header)
                    && std::mem::replace(&mut last_header[from], header) != header
                {
                    members.push(from);
                }
            }
            done += 1;
        }
        let outer = blocks[header].around;
        members.iter().for_each(|&block| blocks[block].around = Some(loops.len()));
        loops.push(Loop { header, blocks: members, outer });
    }
    guess_frequencies(blocks, flow, &loops);
    loops
}

fn guess_frequencies(blocks: &mut [Block], flow: &Flow, loops: &[Loop]) {
    blocks[0].frequency = 1.0;
    for &block in &flow.order {
        if flow.is_reentered(block) {
            blocks[block].frequency *= TURNS;
        }
        let (frequency, around) = (blocks[block].frequency.clamp(1e-6, 1e12), blocks[block].around);
        blocks[block].frequency = frequency;
        let stays = |next: usize| {
            let mut enclosing = std::iter::successors(blocks[next].around, |&inner| loops[inner].outer);
            around.is_none_or(|around| enclosing.any(|it| it == around))
        };
        let odds: Vec<_> = warm_successors(blocks, block)
            .map(|next| (next, if stays(next) { TURNS - 1.0 } else { 1.0 }))
            .collect();
        let total: f32 = odds.iter().map(|it| it.1).sum();
        for (next, odds) in odds.into_iter().filter(|it| flow.rank(it.0) > flow.rank(block)) {
            blocks[next].frequency += frequency * odds / total;
        }
    }
}
