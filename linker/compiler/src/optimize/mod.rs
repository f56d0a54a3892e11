//! Passes over a [`Graph`]. The interpreter pays for every instruction, so each aims to leave fewer.

mod checks;
mod constants;
mod hoist;
mod increments;
mod memory;
mod numbering;
mod pairs;
mod simplify;
mod tidy;

pub use simplify::{decide, simplify};

use crate::flow::Flow;
use crate::ir::Graph;
use crate::{Error, Options};

/// Each round can only profit from the branches that the one before it settled, so returns diminish fast.
const MAX_ROUNDS: usize = 3;

/// Leaves a graph that the back end can take: no aliases, and constants only where they can be encoded.
pub fn optimize(graph: &mut Graph, options: Options) -> Result<Flow, Error> {
    let mut flow = graph.flow();
    tidy::remove_needless_parameters(graph, &flow);
    if options.optimize {
        for _ in 0..MAX_ROUNDS {
            let settled_any = numbering::remove_repeats(graph, &flow);
            if settled_any {
                flow = graph.flow();
            }
            if !(tidy::remove_needless_parameters(graph, &flow) | settled_any) {
                break;
            }
        }
    }
    tidy::remove_dead_code(graph, &mut flow, options)?;
    if options.optimize {
        if hoist::hoist_invariants(graph, &flow) {
            if numbering::remove_repeats(graph, &flow) {
                flow = graph.flow();
            }
            tidy::remove_dead_code(graph, &mut flow, options)?;
        }
        checks::absorb_checks(graph, &flow);
        pairs::fuse_pairs(graph, &flow);
        increments::delay_increments(graph, &flow);
    }
    constants::load_constants(graph, &flow, options);
    Ok(flow)
}
