//! What a program has open. Its handles are places in this table, and never the host's own descriptors.

use crate::Result;
use crate::open_file::OpenFile;
use rookery_abi::files::FIRST_HANDLE;
use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use std::collections::BTreeSet;

const MOST_HANDLES: usize = 1 << 20;

pub enum Opened {
    File(OpenFile),
    /// The names still to come, last first. Its descriptor counts against the process's limit, as in `java`.
    Folder {
        names: Vec<Vec<u8>>,
        _descriptor: std::fs::File,
    },
}

#[derive(Default)]
pub struct Handles {
    table: Vec<Option<Opened>>,
    vacant: BTreeSet<usize>,
}

impl Handles {
    /// Gives the lowest free handle.
    pub fn add(&mut self, opened: Opened) -> Result<i64> {
        if self.table.is_empty() {
            // As HotSpot does. If it fails, the lower limit holds.
            let most = getrlimit(Resource::Nofile).maximum;
            _ = setrlimit(Resource::Nofile, Rlimit { current: most, maximum: most });
        }
        let index = self.vacant.pop_first().unwrap_or(self.table.len());
        match self.table.get_mut(index) {
            Some(place) => *place = Some(opened),
            None if index < MOST_HANDLES => self.table.push(Some(opened)),
            None => return Err(Errno::MFILE),
        }
        Ok(index as i64 + i64::from(FIRST_HANDLE))
    }

    pub fn close(&mut self, handle: i32) -> Result<()> {
        let index = index_of(handle)?;
        self.table.get_mut(index).and_then(Option::take).ok_or(Errno::BADF)?;
        self.vacant.insert(index);
        Ok(())
    }

    fn get(&mut self, handle: i32) -> Result<&mut Opened> {
        self.table.get_mut(index_of(handle)?).and_then(Option::as_mut).ok_or(Errno::BADF)
    }

    pub fn file(&mut self, handle: i32) -> Result<&OpenFile> {
        if let Opened::File(file) = self.get(handle)? { Ok(file) } else { Err(Errno::ISDIR) }
    }

    pub fn next_name(&mut self, handle: i32) -> Result<Vec<u8>> {
        match self.get(handle)? {
            Opened::Folder { names, .. } => Ok(names.pop().unwrap_or_default()),
            Opened::File(_) => Err(Errno::NOTDIR),
        }
    }
}

fn index_of(handle: i32) -> Result<usize> {
    usize::try_from(i64::from(handle) - i64::from(FIRST_HANDLE)).map_err(|_| Errno::BADF)
}
