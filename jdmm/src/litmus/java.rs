//! Translating tests into one Java program, which runs each once and prints its registers.

use super::{Code, Storage, Test};
use std::fmt::Write;

pub const MAIN_CLASS: &str = "Litmus";
const HARNESS: &str = include_str!("Harness.java");

pub struct JavaProgram {
    pub text: String,
    /// For each line of the text that came from a test: its number, and the file and line that it came from.
    origins: Vec<(usize, String, u32)>,
}

impl JavaProgram {
    /// Rewrites each `Litmus.java:LINE` in a message as the file and line of the test that it came from.
    pub fn relocate(&self, message: &str) -> String {
        let marker = format!("{MAIN_CLASS}.java:");
        let mut parts = message.split(&marker);
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let rest = part.trim_start_matches(|letter: char| letter.is_ascii_digit());
            let number = part[..part.len() - rest.len()].parse().ok();
            text += &match self.origins.iter().find(|origin| Some(origin.0) == number) {
                Some((_, file, line)) => format!("{file}:{line}{rest}"),
                None => format!("{marker}{part}"),
            };
        }
        text
    }

    /// Copies code, with each variable turned into a field of its own object and, if `paced`, a pause of
    /// random length before each outermost statement.
    fn copy(&mut self, test: &Test, code: &Code, paced: bool) {
        let first = self.text.lines().count() + 1;
        let (open, close) = (code.0[0], code.0[code.0.len() - 1]);
        let origins = (open.line..=close.line).zip(first..).map(|(own, line)| (line, test.file.into(), own));
        self.origins.extend(origins);
        let mut depth = 0;
        for (index, token) in code.inside().iter().enumerate() {
            let before = code.0[index];
            self.text += &test.source[before.end()..token.start];
            let continues = matches!(token.text, "else" | "catch" | "finally" | "while" | ";" | "." | ",");
            if paced && depth == 0 && (index == 0 || matches!(before.text, ";" | "}") && !continues) {
                self.text += "$pace.pause(); ";
            }
            self.text += token.text;
            match token.text {
                "{" | "(" => depth += 1,
                "}" | ")" => depth -= 1,
                name if before.text != "."
                    && test.storage(name).is_some_and(|kind| kind != Storage::Lock) =>
                {
                    self.text += ".value";
                }
                _ => {}
            }
        }
        self.text.push('\n');
    }

    fn add(&mut self, index: usize, test: &Test) -> std::fmt::Result {
        writeln!(self.text, "final class Test{index} extends Trial {{")?;
        writeln!(self.text, "Test{index}() {{ super({}); }}", test.registers.len())?;
        let mut warming = String::new();
        for &(name, storage) in &test.variables {
            let class = match storage {
                Storage::Plain => "PlainInt",
                Storage::Volatile => "VolatileInt",
                Storage::Lock => "Object",
            };
            writeln!(self.text, "final {class} {name} = new {class}();")?;
            if storage == Storage::Plain {
                write!(warming, "$pace.maybeRead({name}); ")?;
            }
        }
        let mut roles = Vec::new();
        for (number, thread) in test.threads.iter().enumerate() {
            writeln!(self.text, "final Thread {} = $thread({number});", thread.name)?;
            let named =
                test.codes().chain(&test.members).any(|code| code.names().any(|name| name == thread.name));
            let role = if test.starts(thread) {
                "CHILD"
            } else if named {
                "NAMED"
            } else {
                "ANONYMOUS"
            };
            roles.push(format!("new Role({}, Role.{role})", thread.name));
        }
        writeln!(self.text, "Role[] $roles() {{ return new Role[] {{ {} }}; }}", roles.join(", "))?;
        writeln!(self.text, "void $warm(Pace $pace) {{ {warming}}}")?;
        test.members.iter().for_each(|members| self.copy(test, members, false));
        writeln!(self.text, "void $run(int $part, Pace $pace) throws Exception {{")?;
        for (part, code) in test.codes().enumerate() {
            let registers = code.registers();
            let declared: String = registers.iter().map(|register| format!("int {register} = 0; ")).collect();
            writeln!(self.text, "if ($part == {part}) {{ {declared}try {{")?;
            self.copy(test, code, part < test.threads.len());
            // A pause here keeps the thread's writes in its core's buffer while the others run.
            self.text += "} finally { $pace.pause(); ";
            for (slot, register) in
                test.registers.iter().enumerate().filter(|(_, name)| registers.contains(name))
            {
                write!(self.text, "$registers[{slot}] = {register}; ")?;
            }
            self.text += "} }\n";
        }
        writeln!(self.text, "}} }}")
    }
}

/// The program takes a seed, and prints a line for each test: `#`, the test's index and its registers.
pub fn java_program(tests: &[Test]) -> JavaProgram {
    let mut program = JavaProgram { text: HARNESS.into(), origins: Vec::new() };
    for (index, test) in tests.iter().enumerate() {
        program.add(index, test).expect("writing to a string");
    }
    let runs: String =
        (0..tests.len()).map(|index| format!("new Test{index}().$report({index}, seed);\n")).collect();
    let main = "public static void main(String[] arguments) throws Exception";
    program.text += &format!(
        "public final class {MAIN_CLASS} {{ {main} {{\nint seed = Integer.parseInt(arguments[0]);\n{runs}}} }}\n"
    );
    program
}
