//! What is known about a file, whether it is open or only named.

use crate::tree::Place;
use crate::{Reply, Result, narrow};
use rookery_abi::files::{Attribute, Space};
use rustix::fs::{self, AtFlags, Gid, Mode, OFlags, StatxFlags, Timespec, Timestamps, Uid};
use std::fs::File;

const NANOS_PER_SECOND: i64 = 1_000_000_000;

pub enum Subject<'a> {
    Open(&'a File),
    Named(Place),
}

impl Subject<'_> {
    pub fn status(&self) -> Result<Reply> {
        let wanted = StatxFlags::BASIC_STATS | StatxFlags::BTIME;
        let status = match self {
            Subject::Open(file) => fs::statx(file, "", AtFlags::EMPTY_PATH, wanted)?,
            Subject::Named(place) => fs::statx(place.folder(), &place.name, place.flags(), wanted)?,
        };
        let knows_creation = status.stx_mask & StatxFlags::BTIME.bits() != 0;
        let created = if knows_creation { status.stx_btime } else { status.stx_mtime };
        Ok(Reply::numbers((0..).map_while(Attribute::from_repr).map(|attribute| match attribute {
            Attribute::Mode => status.stx_mode.into(),
            Attribute::Inode => status.stx_ino as i64,
            Attribute::Device => fs::makedev(status.stx_dev_major, status.stx_dev_minor) as i64,
            Attribute::SpecialDevice => fs::makedev(status.stx_rdev_major, status.stx_rdev_minor) as i64,
            Attribute::Links => status.stx_nlink.into(),
            Attribute::User => status.stx_uid.into(),
            Attribute::Group => status.stx_gid.into(),
            Attribute::Size => status.stx_size as i64,
            Attribute::AccessedSeconds => status.stx_atime.tv_sec,
            Attribute::AccessedNanos => status.stx_atime.tv_nsec.into(),
            Attribute::ModifiedSeconds => status.stx_mtime.tv_sec,
            Attribute::ModifiedNanos => status.stx_mtime.tv_nsec.into(),
            Attribute::ChangedSeconds => status.stx_ctime.tv_sec,
            Attribute::ChangedNanos => status.stx_ctime.tv_nsec.into(),
            Attribute::CreatedSeconds => created.tv_sec,
            Attribute::CreatedNanos => created.tv_nsec.into(),
        })))
    }

    pub fn space(&self) -> Result<Reply> {
        let disk = match self {
            Subject::Open(file) => fs::fstatvfs(file)?,
            Subject::Named(place) => fs::fstatvfs(place.open(OFlags::PATH, Mode::empty())?)?,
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
