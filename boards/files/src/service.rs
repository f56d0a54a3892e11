//! Takes a request apart, and puts its reply together.

use crate::attributes::Subject;
use crate::handles::{Handles, Opened};
use crate::open_file::OpenFile;
use crate::tree::FileAccess;
use crate::{Reply, Result, errno, names, narrow, users};
use nix::libc::{F_RDLCK, F_UNLCK, F_WRLCK};
use rookery_abi::files::{self, FOLLOW, Heading, NO_FILES, NO_FOLLOW, OpenFlags, RESULT_BYTES, Request};
use rustix::fs::{self, Access, AtFlags, Mode};
use rustix::io::Errno;
use std::os::unix::ffi::OsStringExt;

/// Serves one run. Dropping it closes whatever the program left open.
pub struct Service {
    access: FileAccess,
    handles: Handles,
    has_given_entropy: bool,
}

impl Service {
    pub fn new(access: FileAccess) -> Service {
        Service { access, handles: Handles::default(), has_given_entropy: false }
    }

    /// Whether the run may differ from the next for that reason.
    pub fn has_given_entropy(&self) -> bool {
        self.has_given_entropy
    }

    /// The reply takes at most `room` bytes. It is empty if not even a result fits.
    pub fn answer(&mut self, request: &[u8], room: usize) -> Vec<u8> {
        let Some(room) = room.checked_sub(RESULT_BYTES) else { return Vec::new() };
        let reply = match request.split_at_checked(size_of::<Heading>()) {
            Some((heading, bytes)) => self.perform(bytemuck::pod_read_unaligned(heading), bytes, room),
            None => Err(Errno::INVAL),
        };
        let failure = |error: Errno| (-i64::from(number_of(error))).to_le_bytes().into();
        match reply {
            Ok(Reply::Number(number)) => number.to_le_bytes().into(),
            Ok(Reply::Bytes(bytes)) if bytes.len() > room => failure(Errno::NAMETOOLONG),
            Ok(Reply::Bytes(bytes)) => [&(bytes.len() as i64).to_le_bytes()[..], &bytes].concat(),
            Err(error) => failure(error),
        }
    }

    fn perform(&mut self, heading: Heading, bytes: &[u8], room: usize) -> Result<Reply> {
        use Reply::{Bytes, Number};
        let Heading { operation, subject, first, second } = heading;
        let request = Request::from_repr(operation).ok_or(Errno::NOSYS)?;
        let Service { access, handles, .. } = self;
        if !matches!(request, Request::Explain | Request::Entropy | Request::FreshName) {
            access.require_some()?;
        }
        let place = || access.locate(bytes, subject == FOLLOW);
        let entry = |path| access.locate(path, false);
        let mode = |number| narrow(number).map(|bits: u32| Mode::from_raw_mode((bits & 0o7777) as _));
        match request {
            Request::Open => {
                let flags = OpenFlags::from_bits(narrow(first)?).ok_or(Errno::INVAL)?;
                let place = if flags.contains(OpenFlags::EXCLUSIVE) { entry(bytes)? } else { place()? };
                handles.add(Opened::File(OpenFile::open(&place, flags, mode(second)?)?)).map(Number)
            }
            Request::List => handles.add(names::list(&place()?)?).map(Number),
            Request::Duplicate => {
                let copy = handles.file(subject)?.duplicate()?;
                handles.add(Opened::File(copy)).map(Number)
            }
            Request::Close => handles.close(subject).map(Reply::done),
            Request::Read => handles.file(subject)?.read(first, room).map(Bytes),
            Request::Write => handles.file(subject)?.write(first, bytes).map(Number),
            Request::Seek => handles.file(subject)?.seek(first, second).map(Number),
            Request::Available => handles.file(subject)?.available().map(Number),
            Request::Resize => fs::ftruncate(&handles.file(subject)?.file, narrow(first)?).map(Reply::done),
            Request::Sync if first == 0 => {
                handles.file(subject)?.file.sync_data().map_err(errno).map(Reply::done)
            }
            Request::Sync => handles.file(subject)?.file.sync_all().map_err(errno).map(Reply::done),
            Request::LockShared => handles.file(subject)?.lock(F_RDLCK, first, second).map(Reply::done),
            Request::LockExclusive => handles.file(subject)?.lock(F_WRLCK, first, second).map(Reply::done),
            Request::Unlock => handles.file(subject)?.lock(F_UNLCK, first, second).map(Reply::done),
            Request::NextName => handles.next_name(subject).map(Bytes),

            Request::Status => self.subject(subject, bytes)?.status(),
            Request::Measure => self.subject(subject, bytes)?.space(),
            Request::SetMode => self.subject(subject, bytes)?.set_mode(mode(first)?).map(Reply::done),
            Request::SetOwner => self.subject(subject, bytes)?.set_owner(first, second).map(Reply::done),
            Request::SetTimes => self.subject(subject, bytes)?.set_times(first, second).map(Reply::done),
            Request::CheckAccess => {
                let (place, wanted) = (place()?, Access::from_bits_truncate(narrow::<u8>(first)?.into()));
                fs::accessat(place.folder(), &place.name, wanted, place.flags()).map(Reply::done)
            }

            Request::MakeFolder => {
                let place = entry(bytes)?;
                fs::mkdirat(place.folder(), &place.name, mode(first)?).map(Reply::done)
            }
            Request::Remove | Request::RemoveFolder => {
                let place = entry(bytes)?;
                let flags = if request == Request::Remove { AtFlags::empty() } else { AtFlags::REMOVEDIR };
                fs::unlinkat(place.folder(), &place.name, flags).map(Reply::done)
            }
            Request::Rename => {
                let (from, to) = names::pair(bytes).and_then(|(from, to)| Ok((entry(from)?, entry(to)?)))?;
                fs::renameat(from.folder(), &from.name, to.folder(), &to.name).map(Reply::done)
            }
            Request::Link => {
                let (from, to) = names::pair(bytes).and_then(|(from, to)| Ok((entry(from)?, entry(to)?)))?;
                fs::linkat(from.folder(), &from.name, to.folder(), &to.name, AtFlags::empty())
                    .map(Reply::done)
            }
            Request::SymbolicLink => {
                let (target, link) =
                    names::pair(bytes).and_then(|(target, link)| Ok((target, entry(link)?)))?;
                fs::symlinkat(target, link.folder(), &link.name).map(Reply::done)
            }
            Request::ReadLink => {
                let place = entry(bytes)?;
                Ok(Bytes(fs::readlinkat(place.folder(), &place.name, Vec::new())?.into_bytes()))
            }
            Request::RealPath => Ok(Bytes(access.real_path(bytes)?.into_os_string().into_vec())),
            Request::FreshName => Ok(Bytes(names::fresh(access, names::pair(bytes)?, first))),

            Request::UserName => users::user_name(narrow(first)?).map(Bytes),
            Request::GroupName => users::group_name(narrow(first)?).map(Bytes),
            Request::UserNumber => users::user_number(bytes).map(Number),
            Request::GroupNumber => users::group_number(bytes).map(Number),
            Request::Property => users::property(access, bytes).map(Bytes),
            Request::Explain => Ok(Bytes(explain(narrow(first)?).into())),
            Request::Entropy => {
                self.has_given_entropy = true;
                let mut random = vec![0; room];
                getrandom::fill(&mut random).map_err(|_| Errno::IO)?;
                Ok(Bytes(random))
            }
        }
    }

    fn subject(&mut self, subject: i32, path: &[u8]) -> Result<Subject<'_>> {
        match subject {
            FOLLOW | NO_FOLLOW => self.access.locate(path, subject == FOLLOW).map(Subject::Named),
            handle => Ok(Subject::Open(&self.handles.file(handle)?.file)),
        }
    }
}

fn number_of(error: Errno) -> i32 {
    match error {
        // A signal to the host is nothing to the program.
        Errno::AGAIN | Errno::INTR => files::TRY_AGAIN,
        Errno::NAMETOOLONG => files::TOO_LONG,
        _ => error.raw_os_error(),
    }
}

/// The C library's words, which are also HotSpot's.
fn explain(error: i32) -> String {
    let error = if error == files::TOO_LONG { Errno::NAMETOOLONG.raw_os_error() } else { error };
    let text = std::io::Error::from_raw_os_error(error).to_string();
    match text.rsplit_once(" (os error") {
        _ if error == NO_FILES => "Rookery has no file system".into(),
        Some((words, _)) => words.into(),
        None => text,
    }
}
