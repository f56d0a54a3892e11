//! Random Java programs that end, and whose output the language specification fixes.
//!
//! A seed makes one class. It folds its values, and the type, message and stack trace of its exceptions, into a
//! hash that it prints after each of its methods. Seeds share a source file, so that one JVM can run many.

mod classes;
mod expressions;
mod statements;
mod types;

use fastrand::Rng;
use std::ops::Range;
use types::Type;

/// The source of a class `Main` that runs the program of each seed in turn. Each line that it prints starts with
/// the seed.
pub fn generate(seeds: Range<u64>) -> String {
    let calls: String = seeds.clone().map(|seed| format!("        Seed{seed}.run();\n")).collect();
    let mut source = include_str!("Main.java").replace("        // Seeds\n", &calls);
    for seed in seeds {
        let mut generator = Generator { random: Rng::with_seed(seed), ..Generator::default() };
        generator.program(seed);
        source += &generator.text;
    }
    source
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    /// Loop counters are not, so that loops end.
    is_assignable: bool,
}

#[derive(Clone)]
struct Method {
    name: String,
    parameters: Vec<Type>,
    result: Type,
}

/// How often a method uses each feature, in percent. Leaving some out altogether lets the optimiser do things
/// that they would prevent.
#[derive(Clone, Copy, Default)]
struct Habits {
    calls: u8,
    memory: u8,
    faults: u8,
    handlers: u8,
    /// Values of types other than int.
    variety: u8,
}

#[derive(Default)]
struct Generator {
    random: Rng,
    text: String,
    indent: usize,
    /// The static methods so far. Only later ones call them, so there is no recursion.
    methods: Vec<Method>,
    names: usize,
    /// Of the method being written.
    habits: Habits,
    variables: Vec<Variable>,
    loops: Vec<String>,
    result: Type,
    is_instance: bool,
    /// Whether `int[] ints` is in scope.
    has_local_array: bool,
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.random.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn fresh_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn line(&mut self, line: impl AsRef<str>) {
        let line = line.as_ref();
        self.indent -= usize::from(line.starts_with('}'));
        self.text.extend(std::iter::repeat_n("    ", self.indent).chain([line, "\n"]));
        self.indent += usize::from(line.ends_with('{'));
    }
}
