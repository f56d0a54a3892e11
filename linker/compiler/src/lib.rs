//! From class files to Rookery's register code, one method at a time. `docs/compiler.md` has the outline.

mod backend;
mod blocks;
mod disassemble;
mod error;
mod evaluate;
mod flow;
mod ir;
pub mod model;
mod narrow;
mod optimize;
mod output;
mod prune;
mod read;
mod translate;
mod world;

pub use disassemble::{control_flow, disassemble};
pub use error::Error;
pub use flow::Flow;
pub use narrow::narrow;
pub use output::*;
pub use prune::{Answer, prune};
pub use read::{Annotations, check_release, read_class, read_declarations, read_texts};
pub use world::*;

/// Compiles a method, with whatever is inlined into it.
///
/// A static method takes its own class to be initialised. One that is called in any other way than by
/// [`Insn::Invoke`](model::Insn) must start with [`Insn::Initialize`](model::Insn) if that matters.
pub fn compile(world: &mut dyn World, method: MethodId, options: Options) -> Result<Compiled, Error> {
    let mut graph = translate::translate(world, method, options)?;
    let flow = optimize::optimize(&mut graph, options)?;
    match backend::generate(graph, &flow, options) {
        // Reusing values keeps them in the frame for longer.
        Err(Error::TooLarge(_)) if options.optimize => compile(world, method, Options { optimize: false }),
        result => result,
    }
}
