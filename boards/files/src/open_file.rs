//! Reading and writing. Nothing is buffered here, so whatever a program has flushed outlives the run.

use crate::tree::Place;
use crate::{Result, errno, narrow};
use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;
use rookery_abi::files::{HERE, OpenFlags};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{FileType, Mode, OFlags, SeekFrom};
use rustix::io::Errno;
use std::fs::File;
use std::time::Duration;

/// How long the machine stands still for a pipe or a terminal, before the thread is told to try again.
const PATIENCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 10_000_000 };

pub struct OpenFile {
    pub file: File,
    /// Whether it may have to wait for someone else.
    is_stream: bool,
}

impl OpenFile {
    pub fn open(place: &Place, flags: OpenFlags, mode: Mode) -> Result<OpenFile> {
        let meanings = [
            (OpenFlags::WRITE_ONLY, OFlags::WRONLY),
            (OpenFlags::READ_WRITE, OFlags::RDWR),
            (OpenFlags::CREATE, OFlags::CREATE),
            (OpenFlags::EXCLUSIVE, OFlags::EXCL),
            (OpenFlags::TRUNCATE, OFlags::TRUNC),
            (OpenFlags::APPEND, OFlags::APPEND),
            (OpenFlags::SYNC_DATA, OFlags::DSYNC),
            (OpenFlags::SYNC_ALL, OFlags::SYNC),
        ];
        let flags = meanings.into_iter().filter(|(ours, _)| flags.contains(*ours)).map(|(_, theirs)| theirs);
        let is_pipe = || {
            rustix::fs::statat(place.folder(), &place.name, place.flags())
                .is_ok_and(|status| FileType::from_raw_mode(status.st_mode) == FileType::Fifo)
        };
        let file = match place.open(flags.collect(), mode) {
            // Nothing reads the pipe yet.
            Err(Errno::NXIO) if is_pipe() => {
                std::thread::sleep(Duration::from_nanos(PATIENCE.tv_nsec as u64));
                Err(Errno::AGAIN)
            }
            other => other,
        }?;
        let is_stream = !file.metadata().map_err(errno)?.is_file();
        Ok(OpenFile { file, is_stream })
    }

    pub fn duplicate(&self) -> Result<OpenFile> {
        Ok(OpenFile { file: self.file.try_clone().map_err(errno)?, ..*self })
    }

    fn await_ready(&self, event: PollFlags) -> Result<()> {
        let is_ready = !self.is_stream || poll(&mut [PollFd::new(&self.file, event)], Some(&PATIENCE))? > 0;
        if is_ready { Ok(()) } else { Err(Errno::AGAIN) }
    }

    pub fn read(&self, position: i64, room: usize) -> Result<Vec<u8>> {
        self.await_ready(PollFlags::IN)?;
        let mut bytes = vec![0; room];
        let count = match position == HERE.into() {
            true => rustix::io::read(&self.file, &mut bytes[..])?,
            false => rustix::io::pread(&self.file, &mut bytes[..], narrow(position)?)?,
        };
        bytes.truncate(count);
        Ok(bytes)
    }

    pub fn write(&self, position: i64, bytes: &[u8]) -> Result<i64> {
        self.await_ready(PollFlags::OUT)?;
        let count = match position == HERE.into() {
            true => rustix::io::write(&self.file, bytes)?,
            false => rustix::io::pwrite(&self.file, bytes, narrow(position)?)?,
        };
        Ok(count as i64)
    }

    pub fn seek(&self, offset: i64, origin: i64) -> Result<i64> {
        let target = match origin {
            0 => SeekFrom::Start(narrow(offset)?),
            1 => SeekFrom::Current(offset),
            2 => SeekFrom::End(offset),
            _ => return Err(Errno::INVAL),
        };
        rustix::fs::seek(&self.file, target)?.try_into().map_err(|_| Errno::OVERFLOW)
    }

    pub fn available(&self) -> Result<i64> {
        if self.is_stream {
            return Ok(rustix::io::ioctl_fionread(&self.file).map_or(0, |count| count as u32).into());
        }
        let length = self.file.metadata().map_err(errno)?.len();
        Ok(length.saturating_sub(rustix::fs::tell(&self.file)?) as i64)
    }

    /// `kind` is one of `F_RDLCK`, `F_WRLCK` and `F_UNLCK`.
    pub fn lock(&self, kind: libc::c_int, l_start: i64, l_len: i64) -> Result<()> {
        let range =
            libc::flock { l_type: kind as _, l_whence: libc::SEEK_SET as _, l_start, l_len, l_pid: 0 };
        match fcntl(&self.file, FcntlArg::F_SETLK(&range)) {
            Ok(_) => Ok(()),
            Err(nix::Error::EACCES) => Err(Errno::AGAIN),
            Err(error) => Err(Errno::from_raw_os_error(error as i32)),
        }
    }
}
