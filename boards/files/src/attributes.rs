//! What is known about a file, whether it is open or only named.

use crate::tree::Place;
use crate::{Reply, Result, narrow};
use rookery_abi::files::{Attribute, Space};
use rustix::fs::{self, Gid, Mode, OFlags, Timespec, Timestamps, Uid};
use std::fs::File;

const NANOS_PER_SECOND: i64 = 1_000_000_000;

/// Opens a file that need not be readable, where the system can.
#[cfg(target_os = "linux")]
const ONLY_NAMED: OFlags = OFlags::PATH;
#[cfg(not(target_os = "linux"))]
const ONLY_NAMED: OFlags = OFlags::RDONLY;

pub enum Subject<'a> {
    Open(&'a File),
    Named(Place),
}

impl Subject<'_> {
    // The fields' types differ from system to system.
    #[allow(clippy::unnecessary_cast)]
    pub fn status(&self) -> Result<Reply> {
        let status = match self {
            Subject::Open(file) => fs::fstat(file)?,
            Subject::Named(place) => fs::statat(place.folder(), &place.name, place.flags())?,
        };
        let created = self.creation().unwrap_or((status.st_mtime as i64, status.st_mtime_nsec as i64));
        Ok(Reply::numbers((0..).map_while(Attribute::from_repr).map(|attribute| match attribute {
            Attribute::Mode => status.st_mode as i64,
            Attribute::Inode => status.st_ino as i64,
            Attribute::Device => status.st_dev as i64,
            Attribute::SpecialDevice => status.st_rdev as i64,
            Attribute::Links => status.st_nlink as i64,
            Attribute::User => status.st_uid as i64,
            Attribute::Group => status.st_gid as i64,
            Attribute::Size => status.st_size as i64,
            Attribute::AccessedSeconds => status.st_atime as i64,
            Attribute::AccessedNanos => status.st_atime_nsec as i64,
            Attribute::ModifiedSeconds => status.st_mtime as i64,
            Attribute::ModifiedNanos => status.st_mtime_nsec as i64,
            Attribute::ChangedSeconds => status.st_ctime as i64,
            Attribute::ChangedNanos => status.st_ctime_nsec as i64,
            Attribute::CreatedSeconds => created.0,
            Attribute::CreatedNanos => created.1,
        })))
    }

    #[cfg(target_os = "linux")]
    fn creation(&self) -> Option<(i64, i64)> {
        let wanted = fs::StatxFlags::BTIME;
        let status = match self {
            Subject::Open(file) => fs::statx(file, "", fs::AtFlags::EMPTY_PATH, wanted),
            Subject::Named(place) => fs::statx(place.folder(), &place.name, place.flags(), wanted),
        };
        let created = status.ok().filter(|status| status.stx_mask & wanted.bits() != 0)?.stx_btime;
        Some((created.tv_sec, created.tv_nsec.into()))
    }

    #[cfg(not(target_os = "linux"))]
    fn creation(&self) -> Option<(i64, i64)> {
        None
    }

    pub fn space(&self) -> Result<Reply> {
        let disk = match self {
            Subject::Open(file) => fs::fstatvfs(file)?,
            Subject::Named(place) => fs::fstatvfs(place.open(ONLY_NAMED, Mode::empty())?)?,
        };
        Ok(Reply::numbers((0..).map_while(Space::from_repr).map(|figure| match figure {
            Space::BlockSize => disk.f_frsize as i64,
            Space::TotalBlocks => disk.f_blocks as i64,
            Space::FreeBlocks => disk.f_bfree as i64,
            Space::UsableBlocks => disk.f_bavail as i64,
        })))
    }

    pub fn set_mode(&self, mode: Mode) -> Result<()> {
        match self {
            Subject::Open(file) => fs::fchmod(file, mode),
            Subject::Named(place) => place.set_mode(mode),
        }
    }

    pub fn set_owner(&self, user: i64, group: i64) -> Result<()> {
        let chosen = |number| narrow::<i32>(number).map(|number| (number != -1).then_some(number as u32));
        let (user, group) = (chosen(user)?.map(Uid::from_raw), chosen(group)?.map(Gid::from_raw));
        match self {
            Subject::Open(file) => fs::fchown(file, user, group),
            Subject::Named(place) => fs::chownat(place.folder(), &place.name, user, group, place.flags()),
        }
    }

    pub fn set_times(&self, accessed: i64, modified: i64) -> Result<()> {
        let time = |nanos: i64| match nanos {
            i64::MIN => Timespec { tv_sec: 0, tv_nsec: fs::UTIME_OMIT },
            _ => Timespec {
                tv_sec: nanos.div_euclid(NANOS_PER_SECOND),
                tv_nsec: nanos.rem_euclid(NANOS_PER_SECOND),
            },
        };
        let times = Timestamps { last_access: time(accessed), last_modification: time(modified) };
        match self {
            Subject::Open(file) => fs::futimens(file, &times),
            Subject::Named(place) => fs::utimensat(place.folder(), &place.name, &times, place.flags()),
        }
    }
}
