//! What a program may ask of the host: the requests of the file service, and their replies.
//!
//! A request is a [`Heading`] and then its bytes: data, a path, or two names with a zero byte between them. A
//! reply is a little-endian `i64` and then any bytes. A negative reply is an error, as the host numbers them.

use bytemuck::{Pod, Zeroable};

/// The most bytes that follow a heading or a result. Two paths fit.
pub const BLOCK_BYTES: u32 = 8192;
pub const RESULT_BYTES: usize = size_of::<i64>();
pub const MAX_MESSAGE_BYTES: usize = size_of::<Heading>() + BLOCK_BYTES as usize;

/// The subject of an operation that names its file by path, and follows a last symbolic link or does not.
pub const FOLLOW: i32 = -1;
pub const NO_FOLLOW: i32 = -2;
/// The lowest handle. Those below it stand for the console, which Java serves by itself.
pub const FIRST_HANDLE: i32 = 3;
/// The position that stands for a file's own, which then moves.
pub const HERE: i32 = -1;
/// The two errors that Java acts on, and that systems number differently. These are Linux's numbers.
pub const TRY_AGAIN: i32 = 11;
pub const TOO_LONG: i32 = 36;
/// Every request's error under `--no-files`. No system has this number.
pub const NO_FILES: i32 = 1000;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Heading {
    pub operation: u32,
    /// A handle, [`FOLLOW`] or [`NO_FOLLOW`].
    pub subject: i32,
    pub first: i64,
    pub second: i64,
}

/// What stands in brackets is a heading's `first` and `second`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
#[repr(u32)]
pub enum Request {
    /// Gives a handle ([`OpenFlags`], mode).
    Open,
    /// Gives a handle for `NextName`.
    List,
    Duplicate,
    Close,
    /// Fills the room for the reply, as far as it can (position). A pipe with nothing in it gives [`TRY_AGAIN`].
    Read,
    /// Gives the number of bytes written (position).
    Write,
    /// Gives the new position (offset; 0 from the start, 1 from here, 2 from the end).
    Seek,
    /// Gives how many bytes can be read at once.
    Available,
    /// (length)
    Resize,
    /// (whether the attributes must reach the disk too)
    Sync,
    /// These three never wait (position, length or 0 for all).
    LockShared,
    LockExclusive,
    Unlock,
    /// Gives a folder's names in the order of their bytes, and then an empty one.
    NextName,
    /// Gives an `i64` for each [`Attribute`].
    Status,
    /// (mode)
    SetMode,
    /// (user, group), each -1 to leave it.
    SetOwner,
    /// (accessed, modified), in nanoseconds, each `i64::MIN` to leave it.
    SetTimes,
    /// (4 to read, plus 2 to write, plus 1 to execute)
    CheckAccess,
    /// (mode)
    MakeFolder,
    RemoveFolder,
    Remove,
    Rename,
    Link,
    /// Takes the target and then the link.
    SymbolicLink,
    ReadLink,
    RealPath,
    /// Gives an `i64` for each [`Space`].
    Measure,
    /// Takes the start and the end of a path, and gives digits between which no file has yet (seed).
    FreshName,
    /// These two give a name (number), and the next two a number.
    UserName,
    GroupName,
    UserNumber,
    GroupNumber,
    /// Takes the name of a system property that depends on the host, and gives its value.
    Property,
    /// Gives an error's text (number).
    Explain,
    /// Fills the room for the reply with the host's random bytes.
    Entropy,
}

bitflags::bitflags! {
    /// Reading alone is 0.
    #[derive(Clone, Copy, Debug)]
    pub struct OpenFlags: u32 {
        const WRITE_ONLY = 0x1;
        const READ_WRITE = 0x2;
        const CREATE = 0x40;
        const EXCLUSIVE = 0x80;
        const TRUNCATE = 0x200;
        const APPEND = 0x400;
        const SYNC_DATA = 0x1000;
        const SYNC_ALL = 0x10_1000;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
#[repr(u32)]
pub enum Attribute {
    Mode,
    Inode,
    Device,
    SpecialDevice,
    Links,
    User,
    Group,
    Size,
    AccessedSeconds,
    AccessedNanos,
    ModifiedSeconds,
    ModifiedNanos,
    ChangedSeconds,
    ChangedNanos,
    CreatedSeconds,
    CreatedNanos,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
#[repr(u32)]
pub enum Space {
    BlockSize,
    TotalBlocks,
    FreeBlocks,
    UsableBlocks,
}
