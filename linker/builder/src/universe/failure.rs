//! What an instruction throws in place of doing what it names.

use crate::names::binary_name;

const JDK_ROOTS: [&str; 4] = ["java/", "javax/", "jdk/", "sun/"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Failure {
    /// A subclass of `java.lang.LinkageError`, by its simple name, and its message.
    Linkage(&'static str, String),
    /// The internal name of a class that is nowhere.
    MissingClass(String),
    /// What Rookery does not support.
    Unsupported(String),
}

pub type Linkable<T> = Result<T, Failure>;

impl Failure {
    pub fn incompatible(message: String) -> Failure {
        Failure::Linkage("IncompatibleClassChangeError", message)
    }

    pub fn illegal_access(message: String) -> Failure {
        Failure::Linkage("IllegalAccessError", message)
    }

    /// What the thrown error is made from.
    pub fn message(&self) -> String {
        match self {
            Failure::MissingClass(class) if JDK_ROOTS.iter().any(|root| class.starts_with(root)) => {
                format!(
                    "{class} (it is not on the class path, nor in a module of the JDK that Rookery links)"
                )
            }
            Failure::Linkage(_, text) | Failure::MissingClass(text) | Failure::Unsupported(text) => {
                text.clone()
            }
        }
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Failure::Linkage(error, message) => write!(f, "{error}: {message}"),
            Failure::MissingClass(class) => write!(f, "missing class {}", binary_name(class)),
            Failure::Unsupported(what) => write!(f, "unsupported: {what}"),
        }
    }
}
