//! The host's users and groups, and the properties that say where a program runs.

use crate::Result;
use crate::tree::FileAccess;
use nix::unistd::{Gid, Group, Uid, User};
use rustix::io::Errno;
use std::os::unix::ffi::OsStringExt;

fn found<T>(result: nix::Result<Option<T>>) -> Result<T> {
    result.ok().flatten().ok_or(Errno::NOENT)
}

fn text(name: &[u8]) -> Result<&str> {
    str::from_utf8(name).map_err(|_| Errno::NOENT)
}

pub fn user_name(number: i32) -> Result<Vec<u8>> {
    Ok(found(User::from_uid(Uid::from_raw(number as u32)))?.name.into())
}

pub fn group_name(number: i32) -> Result<Vec<u8>> {
    Ok(found(Group::from_gid(Gid::from_raw(number as u32)))?.name.into())
}

pub fn user_number(name: &[u8]) -> Result<i64> {
    Ok(found(User::from_name(text(name)?))?.uid.as_raw().into())
}

pub fn group_number(name: &[u8]) -> Result<i64> {
    Ok(found(Group::from_name(text(name)?))?.gid.as_raw().into())
}

/// Where this fails, the program's own default holds.
pub fn property(access: &FileAccess, name: &[u8]) -> Result<Vec<u8>> {
    let user = || found(User::from_uid(Uid::current()));
    let path = match (name, access) {
        (b"user.dir", _) => access.working_folder()?,
        (b"user.home" | b"java.io.tmpdir", FileAccess::Within(sandbox)) => sandbox.path().into(),
        (b"user.home", _) => user()?.dir,
        (b"user.name", _) => user()?.name.into(),
        _ => return Err(Errno::NOENT),
    };
    Ok(path.into_os_string().into_vec())
}
