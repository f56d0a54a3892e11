//! Why a program cannot be linked.

use rookery_abi::board::map::MAX_PROGRAM_BYTES;
use std::fmt::Display;
use std::path::PathBuf;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// A class file, jar or folder that cannot be used.
    #[error("{file}: {cause}")]
    File { file: String, cause: String },
    #[error("{}: it lacks the module {}; Rookery needs a whole JDK", .0.display(), .1)]
    NoModule(PathBuf, &'static str),
    #[error("could not find the main class {0} on the class path")]
    NoMainClass(String),
    #[error("{file}: class {class} has no method `public static void main(String[])`")]
    NoMainMethod { file: String, class: String },
    /// The class library does not fit this JDK.
    #[error("the class library does not fit this JDK: {0}")]
    Library(String),
    #[error("the overlay {overlay} does not fit this JDK {release}: {cause}; use another update of the JDK")]
    Misfit { overlay: String, release: u32, cause: String },
    #[error(
        "--keep {0} matches no class and no resource; a pattern is like a.b.Name, 'a.b.*', 'a.**' or 'data/*.txt'"
    )]
    NothingToKeep(String),
    #[error("the program is too large: {0}")]
    TooLarge(String),
}

impl Error {
    /// Refuses a program as soon as a part of it is too large.
    pub(crate) fn check_size(bytes: usize) -> Result<()> {
        let limit = MAX_PROGRAM_BYTES as usize;
        let cause = || format!("its code, constants and resources take more than {} MiB", limit >> 20);
        if bytes > limit { Err(Error::TooLarge(cause())) } else { Ok(()) }
    }

    pub(crate) fn file(file: impl Display, cause: impl Display) -> Error {
        Error::File { file: file.to_string(), cause: cause.to_string() }
    }
}
