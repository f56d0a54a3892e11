//! From an optimised [`Graph`] to register code and its tables.

mod allocate;
mod branches;
mod encode;
mod layout;
mod lifetimes;
mod maps;
mod moves;
mod tables;

use crate::flow::Flow;
use crate::ir::Graph;
use crate::{Compiled, Error, Options};
use rookery_abi::program::FRAME_LINK_BYTES;

pub fn generate(mut graph: Graph, flow: &Flow, options: Options) -> Result<Compiled, Error> {
    let mut registers = allocate::allocate(&graph, flow)?;
    moves::pass_arguments(&mut graph, flow, &mut registers);
    let frame_bytes = 4 * registers.count + FRAME_LINK_BYTES;
    if frame_bytes > u16::MAX.into() {
        return Err(allocate::FRAME_TOO_LARGE);
    }
    let layout = layout::lay_out(&mut graph, flow, &registers, options);
    Ok(encode::encode(&graph, &layout, &registers, frame_bytes, options))
}
