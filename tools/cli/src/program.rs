//! A linked program, with what is known about how it came to be.

use rookery_builder::{Files, Linked};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Program {
    pub main_class: String,
    /// The version of the JDK whose class library it holds.
    pub jdk: String,
    /// The records of [`rookery_abi::program`].
    #[serde(with = "serde_bytes")]
    pub code: Vec<u8>,
    pub reasons: Reasons,
    /// The user's class files and resources, if they were asked for.
    pub inputs: Files,
}

/// Why each method is in a program.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reasons {
    /// Callers come before what they reach.
    pub methods: Vec<Method>,
    /// The message of each error that stands for unsupported code, and the method that throws it.
    pub unsupported: Vec<(String, usize)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Method {
    /// As in `java.lang.String.indexOf(int, int)`.
    pub name: String,
    /// The method that first reached it.
    pub caller: Option<usize>,
    /// Its address, unless it was inlined wherever it is called.
    pub code: Option<u32>,
}

impl Method {
    /// Its name without the parameters.
    pub fn qualified_name(&self) -> &str {
        self.name.rsplit_once('(').map_or(&self.name, |(name, _)| name)
    }

    pub fn class(&self) -> &str {
        self.qualified_name().rsplit_once('.').map_or("", |(class, _)| class)
    }
}

impl Program {
    pub(crate) fn new(linked: Linked, main_class: &str, jdk: &str) -> Program {
        let methods = linked.methods.into_iter();
        let reasons = Reasons {
            methods: methods.map(|at| Method { name: at.name, caller: at.caller, code: at.code }).collect(),
            unsupported: linked.unsupported.into_iter().map(|at| (at.message, at.method)).collect(),
        };
        let (main_class, jdk) = (main_class.into(), jdk.into());
        Program { main_class, jdk, code: linked.program, reasons, inputs: linked.inputs }
    }
}

impl Reasons {
    /// A method and its callers, back to the entry point, as the lines of a stack trace.
    pub fn call_path(&self, method: usize) -> String {
        let path = std::iter::successors(self.methods.get(method), |at| self.methods.get(at.caller?));
        path.take(self.methods.len()).map(|at| format!("\tat {}\n", at.name)).collect()
    }

    /// Each piece of unsupported code, with its call path.
    pub fn list_unsupported(&self) -> String {
        let describe =
            |(message, method): &(String, usize)| format!("{message}\n{}", self.call_path(*method));
        self.unsupported.iter().map(describe).collect()
    }
}
