use std::fmt;

/// Why a class or a method was refused. The caller adds the name of the file or method.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// Not a class file, or a damaged one.
    Malformed(String),
    /// The class file's major version.
    TooNew(u16),
    /// Bytecode that could corrupt the VM.
    Unsafe(String),
    TooLarge(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Malformed(why) => write!(f, "not a valid class file: {why}"),
            Error::TooNew(major) => write!(
                f,
                "compiled for Java {} (class file version {major}), which is newer than Java 17; \
                 compile it with --release 17",
                major.saturating_sub(44)
            ),
            Error::Unsafe(why) => write!(f, "VerifyError: bytecode is not type-safe: {why}"),
            Error::TooLarge(what) => write!(f, "method is too large: {what}; split it into smaller methods"),
        }
    }
}

impl std::error::Error for Error {}
