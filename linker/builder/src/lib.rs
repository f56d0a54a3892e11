//! The closed-world linker: class files in, one read-only program out. Internal to Rookery.

mod classpath;
mod compile;
mod emit;
mod error;
mod fit;
mod inputs;
mod library;
mod lower;
mod machine_code;
mod names;
mod reach;
mod symbols;
#[cfg(test)]
mod tests;
mod universe;

pub use classpath::{ClassPath, Files};
pub use error::{Error, Result};
pub use fit::misfits;
pub use library::{RELEASES, base_module, listed_releases};
pub use rookery_compiler::Options;

use library::Library;
use lower::Lowerer;
use reach::Reach;
use std::path::Path;
use universe::Universe;

/// What to link.
pub struct Request<'a> {
    /// The home of a JDK of one of the [`RELEASES`].
    pub jdk: &'a Path,
    /// The compiled class library, as (`java/lang/Class.class`, bytes).
    pub overlays: &'a [(&'a str, &'a [u8])],
    pub class_path: &'a ClassPath,
    /// As `java` takes it: `com.example.Main`.
    pub main_class: &'a str,
    /// Whether to fill [`Linked::inputs`].
    pub keep_inputs: bool,
    pub options: Options,
}

/// A linked program, and how it came about.
pub struct Linked {
    /// The records of [`rookery_abi::program`]; the same bytes for the same request.
    pub program: Vec<u8>,
    /// The user's class files and resources: enough to link the program again.
    pub inputs: Files,
    /// Every reachable method, callers before what they reach.
    pub methods: Vec<ReachedMethod>,
    /// What is reachable but would throw if it ran.
    pub unsupported: Vec<Unsupported>,
}

pub struct ReachedMethod {
    /// As in `java.lang.String.indexOf(int, int)`.
    pub name: String,
    /// The index of the method that first reached it; `None` for the VM's entry points.
    pub caller: Option<usize>,
    /// The address of its code, unless it was inlined wherever it is called.
    pub code: Option<u32>,
}

pub struct Unsupported {
    /// The message of the error that is thrown.
    pub message: String,
    /// The index of the method that throws it.
    pub method: usize,
}

impl Linked {
    /// The names from `method` back to the entry point that reached it.
    pub fn call_path(&self, method: usize) -> impl Iterator<Item = &str> {
        std::iter::successors(Some(&self.methods[method]), |at| at.caller.map(|index| &self.methods[index]))
            .map(|at| at.name.as_str())
    }
}

/// Links a program against the JDK and the class library.
pub fn link(request: &Request) -> Result<Linked> {
    // Loading recurses through a class's supertypes, which can take more stack than the caller has.
    const STACK_BYTES: usize = 64 << 20;
    std::thread::scope(|scope| {
        let linker = std::thread::Builder::new().stack_size(STACK_BYTES);
        match linker.spawn_scoped(scope, || link_on_this_thread(request)) {
            Ok(linker) => linker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => link_on_this_thread(request),
        }
    })
}

fn link_on_this_thread(request: &Request) -> Result<Linked> {
    let universe = Universe::new(Library::open(request.jdk, request.overlays)?, request.class_path);
    let mut reach = Reach::analyse(Lowerer::new(universe, Some(request.main_class))?)?;
    fit::check_reached(&reach)?;
    let code = compile::compile_all(&mut reach, request.options)?;
    let (mut program, addresses) = emit::emit(&mut reach, &code)?;
    machine_code::add(&mut program, &reach, &code, &addresses)?;
    let inputs = if request.keep_inputs { inputs::gather(&reach)? } else { Files::new() };
    let (mut methods, mut unsupported) = (Vec::new(), Vec::new());
    for (index, (method, &caller)) in reach.methods.iter().enumerate() {
        let failures = reach.lowerer.failures(*method).into_iter();
        unsupported
            .extend(failures.map(|failure| Unsupported { message: failure.to_string(), method: index }));
        let name = reach.lowerer.universe.describe(*method);
        methods.push(ReachedMethod { name, caller, code: addresses.get(method).copied() });
    }
    Ok(Linked { program, inputs, methods, unsupported })
}
