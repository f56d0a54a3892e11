//! The file service, with each request that would change something sent to a [`Shadow`].

use super::shadow::Shadow;
use rookery_abi::files::{FOLLOW, Heading, NO_FILES, NO_FOLLOW, OpenFlags, RESULT_BYTES, Request};
use rookery_files::{FileAccess, Service};
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

const ACCESS_DENIED: i32 = 13;
const NOT_EMPTY: i32 = 39;
const ROOM: usize = rookery_abi::files::MAX_MESSAGE_BYTES;

pub struct Files {
    access: FileAccess,
    seed: u64,
    /// The requests that came before the snapshot, each with its room. A run that uses files makes them again.
    earlier: Vec<(Vec<u8>, usize)>,
    is_after_snapshot: bool,
    session: Option<Session>,
}

struct Session {
    /// Does the work, on paths that the guard, which has the user's limits, has let through.
    service: Service,
    guard: Service,
    shadow: Shadow,
    /// The handles of the user's own files.
    originals: Vec<i64>,
    entropy: fastrand::Rng,
}

impl Files {
    pub fn new(access: FileAccess, seed: u64) -> Files {
        Files { access, seed, earlier: Vec::new(), is_after_snapshot: false, session: None }
    }

    /// Goes back to how things were when this was first called.
    pub fn reset(&mut self) {
        (self.is_after_snapshot, self.session) = (true, None);
    }

    pub fn answer(&mut self, request: &[u8], room: usize) -> Vec<u8> {
        let session = self.session.get_or_insert_with(|| {
            let mut session = Session {
                service: Service::new(FileAccess::Everything),
                guard: Service::new(self.access.clone()),
                shadow: Shadow::default(),
                originals: Vec::new(),
                entropy: fastrand::Rng::with_seed(self.seed),
            };
            self.earlier.iter().for_each(|(request, room)| _ = session.answer(request, *room));
            session
        });
        if !self.is_after_snapshot {
            self.earlier.push((request.into(), room));
        }
        session
            .answer(request, room)
            .unwrap_or_else(|error| reply(-i64::from(error.raw_os_error().unwrap_or(ACCESS_DENIED)), &[]))
    }
}

fn reply(result: i64, bytes: &[u8]) -> Vec<u8> {
    [&result.to_le_bytes(), bytes].concat()
}

fn result_of(reply: &[u8]) -> i64 {
    reply.first_chunk().map_or(0, |result| i64::from_le_bytes(*result))
}

fn ask(service: &mut Service, heading: Heading, bytes: &[u8], room: usize) -> Vec<u8> {
    service.answer(&[bytemuck::bytes_of(&heading), bytes].concat(), room)
}

impl Session {
    fn answer(&mut self, request: &[u8], room: usize) -> io::Result<Vec<u8>> {
        use Request::*;
        let (heading, bytes) = request.split_at(size_of::<Heading>());
        let heading: Heading = bytemuck::pod_read_unaligned(heading);
        let (follows, is_named) = (heading.subject == FOLLOW, matches!(heading.subject, FOLLOW | NO_FOLLOW));
        let pair = || {
            bytes
                .iter()
                .position(|&byte| byte == 0)
                .map_or((bytes, bytes), |end| (&bytes[..end], &bytes[end + 1..]))
        };
        let paths: Vec<PathBuf> = match Request::from_repr(heading.operation)
            .ok_or(io::ErrorKind::Unsupported)?
        {
            Open => return self.open(heading, bytes, room),
            List => vec![self.locate(bytes, follows).and_then(|path| self.shadow.listing(&path))?],
            Status | Measure if is_named => vec![self.for_reading(bytes, follows)?],
            CheckAccess | ReadLink => vec![self.for_reading(bytes, follows)?],
            SetMode | SetOwner | SetTimes if is_named => vec![self.for_writing(bytes, follows)?],
            SetMode | SetOwner | SetTimes | LockShared | LockExclusive
                if self.originals.contains(&heading.subject.into()) =>
            {
                return Ok(reply(0, &[]));
            }
            // These would otherwise copy a whole tree only to fail. The root fails in the same way.
            MakeFolder | Remove
                if self.for_reading(bytes, false)?.symlink_metadata().is_ok_and(|it| it.is_dir()) =>
            {
                vec!["/".into()]
            }
            RemoveFolder if self.has_entries(bytes) => return Err(io::Error::from_raw_os_error(NOT_EMPTY)),
            MakeFolder | Remove | RemoveFolder => vec![self.for_writing(bytes, false)?],
            Rename | Link => vec![self.for_writing(pair().0, false)?, self.for_writing(pair().1, false)?],
            SymbolicLink => vec![OsStr::from_bytes(pair().0).into(), self.for_writing(pair().1, false)?],
            RealPath => {
                let path = self.locate(bytes, true)?;
                self.shadow.place(&path).metadata()?;
                return Ok(reply(path.as_os_str().len() as i64, path.as_os_str().as_bytes())
                    [..room.min(RESULT_BYTES + path.as_os_str().len())]
                    .into());
            }
            Entropy => {
                let random: Vec<u8> = (RESULT_BYTES..room).map(|_| self.entropy.u8(..)).collect();
                return Ok(reply(random.len() as i64, &random));
            }
            FreshName | UserName | GroupName | UserNumber | GroupNumber | Property | Explain => {
                return Ok(self.guard.answer(request, room));
            }
            Duplicate => {
                let answer = self.service.answer(request, room);
                self.note_handle(result_of(&answer), self.originals.contains(&heading.subject.into()));
                return Ok(answer);
            }
            // Nothing in the shadow outlives the run.
            Sync => return Ok(reply(0, &[])),
            Close | Read | Write | Seek | Available | Resize | LockShared | LockExclusive | Unlock
            | NextName | Status | Measure | SetMode | SetOwner | SetTimes => {
                return Ok(self.service.answer(request, room));
            }
        };
        let paths: Vec<_> = paths.into_iter().map(|path| path.into_os_string().into_vec()).collect();
        Ok(ask(&mut self.service, heading, &paths.join(&0), room))
    }

    fn open(&mut self, heading: Heading, bytes: &[u8], room: usize) -> io::Result<Vec<u8>> {
        let flags = OpenFlags::from_bits_truncate(heading.first as u32);
        let path = self.locate(bytes, heading.subject == FOLLOW && !flags.contains(OpenFlags::EXCLUSIVE))?;
        let place = match self.shadow.place(&path).symlink_metadata() {
            _ if flags.is_empty() => self.shadow.place(&path),
            Ok(found) if found.is_dir() => "/".into(),
            Ok(found) if !found.is_file() && !found.is_symlink() => "/dev/null".into(),
            _ => self.shadow.take_over(&path)?,
        };
        let answer = ask(&mut self.service, heading, place.as_os_str().as_bytes(), room);
        self.note_handle(result_of(&answer), !self.shadow.has(&path));
        Ok(answer)
    }

    fn note_handle(&mut self, handle: i64, is_original: bool) {
        self.originals.retain(|&other| other != handle);
        self.originals.extend(is_original.then_some(handle));
    }

    fn locate(&mut self, bytes: &[u8], follows: bool) -> io::Result<PathBuf> {
        let heading =
            |request: Request| Heading { operation: request as u32, subject: NO_FOLLOW, first: 0, second: 0 };
        let working = ask(&mut self.guard, heading(Request::RealPath), b".", ROOM);
        if result_of(&working) < 0 {
            return Err(io::Error::from_raw_os_error(-result_of(&working) as i32));
        } else if bytes.is_empty() {
            return Path::new("").metadata().map(|_| PathBuf::new());
        }
        let working = Path::new(OsStr::from_bytes(&working[RESULT_BYTES..]));
        let path = self.shadow.resolve(&working.join(OsStr::from_bytes(bytes)), follows)?;
        match -result_of(&ask(&mut self.guard, heading(Request::Status), path.as_os_str().as_bytes(), ROOM))
            as i32
        {
            error @ (ACCESS_DENIED | NO_FILES) => Err(io::Error::from_raw_os_error(error)),
            _ => Ok(path),
        }
    }

    fn for_reading(&mut self, bytes: &[u8], follows: bool) -> io::Result<PathBuf> {
        self.locate(bytes, follows).map(|path| self.shadow.place(&path))
    }

    fn for_writing(&mut self, bytes: &[u8], follows: bool) -> io::Result<PathBuf> {
        self.locate(bytes, follows).and_then(|path| self.shadow.take_over(&path))
    }

    fn has_entries(&mut self, bytes: &[u8]) -> bool {
        let listing = self.locate(bytes, false).and_then(|path| self.shadow.listing(&path));
        listing.is_ok_and(|at| {
            !at.is_symlink() && at.read_dir().is_ok_and(|mut entries| entries.next().is_some())
        })
    }
}
