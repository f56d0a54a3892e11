use crate::model::VERSION_OF_RELEASE_0;
use std::fmt;

/// Why a class or a method was refused. The caller adds the name of the file or method.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// Not a class file, or a damaged one.
    Malformed(String),
    /// The class file's major version, and the newest release that may be read.
    TooNew(u16, u32),
    /// It needs the preview features of this release.
    Preview(u32),
    /// Bytecode that could corrupt the VM.
    Unsafe(String),
    TooLarge(&'static str),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Malformed(why) => write!(f, "not a valid class file: {why}"),
            Error::TooNew(major, newest) => write!(
                f,
                "compiled for Java {} (class file version {major}), which is newer than Java {newest}; \
                 compile it with --release {newest}",
                major.saturating_sub(VERSION_OF_RELEASE_0)
            ),
            Error::Preview(release) => {
                write!(f, "it uses preview features of Java {release}; compile it without --enable-preview")
            }
            Error::Unsafe(why) => write!(f, "VerifyError: bytecode is not type-safe: {why}"),
            Error::TooLarge(what) => write!(f, "method is too large: {what}; split it into smaller methods"),
        }
    }
}

impl std::error::Error for Error {}
