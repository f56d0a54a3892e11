//! The names in folders.

use crate::Result;
use crate::handles::Opened;
use crate::tree::{FileAccess, Place};
use rustix::fs::{self, AtFlags, Mode, OFlags};
use rustix::io::Errno;

/// All have as many digits, so that a program spends as many cycles on each.
const NUMBERS_IN_NAMES: std::ops::Range<u64> = 10u64.pow(18)..10u64.pow(19);

/// Sorted, so that a run does not depend on how the disk keeps them.
pub fn list(place: &Place) -> Result<Opened> {
    let folder = place.open(OFlags::DIRECTORY, Mode::empty())?;
    let entries = fs::Dir::read_from(&folder)?.map(|entry| Ok(entry?.file_name().to_bytes().to_vec()));
    let mut names = entries.collect::<Result<Vec<_>>>()?;
    names.retain(|name| name != b"." && name != b"..");
    names.sort_unstable_by(|first, second| second.cmp(first));
    Ok(Opened::Folder { names, _descriptor: folder })
}

/// The two names of a request.
pub fn pair(bytes: &[u8]) -> Result<(&[u8], &[u8])> {
    let end = bytes.iter().position(|&byte| byte == 0).ok_or(Errno::INVAL)?;
    Ok((&bytes[..end], &bytes[end + 1..]))
}

/// Passes over what earlier runs left behind, which would otherwise cost the program cycles.
pub fn fresh(access: &FileAccess, (start, end): (&[u8], &[u8]), seed: i64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed as u64);
    loop {
        let digits = random.u64(NUMBERS_IN_NAMES).to_string().into_bytes();
        let place = access.locate(&[start, &digits, end].concat(), false);
        if place.and_then(|place| fs::statat(place.folder(), &place.name, AtFlags::SYMLINK_NOFOLLOW)).is_err()
        {
            return digits;
        }
    }
}
