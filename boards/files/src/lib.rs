//! The host's side of the file service: it answers the requests of `rookery_abi::files`, and trusts none.
//! It knows no board. Internal to Rookery.
#![forbid(unsafe_code)]

mod attributes;
mod handles;
mod names;
mod open_file;
mod service;
mod tree;
mod users;

pub use service::Service;
pub use tree::{FileAccess, Sandbox};

type Result<T> = rustix::io::Result<T>;

/// What a request gives, unless it fails.
enum Reply {
    Number(i64),
    /// Its number is their length.
    Bytes(Vec<u8>),
}

impl Reply {
    fn done((): ()) -> Reply {
        Reply::Number(0)
    }

    fn numbers(numbers: impl Iterator<Item = i64>) -> Reply {
        Reply::Bytes(numbers.flat_map(i64::to_le_bytes).collect())
    }
}

/// A request's number as a narrower type.
fn narrow<T: TryFrom<i64>>(number: i64) -> Result<T> {
    T::try_from(number).map_err(|_| rustix::io::Errno::INVAL)
}

/// cap-std's refusals have no number of their own.
fn errno(error: std::io::Error) -> rustix::io::Errno {
    rustix::io::Errno::from_io_error(&error).unwrap_or(rustix::io::Errno::ACCESS)
}
