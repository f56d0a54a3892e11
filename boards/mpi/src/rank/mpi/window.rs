//! Memory of each rank's that the others read and write without its taking part.
//!
//! It uses accumulating operations, and not `MPI_Get` and `MPI_Put`. Only they may meet at one place with a defined
//! result, move each element atomically, and stay in order.

use super::library::{Handle, call};
use super::{Request, World};
use anyhow::{Context, Result, ensure};
use std::ptr::null_mut;

/// A range of a rank's window, as aligned elements of one size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elements {
    pub offset: u32,
    pub bytes: u32,
    /// 1, 2 or 4.
    pub width: u32,
}

/// Every rank has access to every other's for as long as it lives.
pub struct Window {
    world: World,
    handle: Handle,
    /// This rank's own part, which is 8-aligned.
    pub start: *mut u8,
    pub bytes: u32,
}

impl Window {
    /// All ranks call it together.
    pub fn allocate(world: World, bytes: u32) -> Result<Window> {
        let (library, it) = (world.library, &world.library.constants);
        let (mut start, mut handle, mut model, mut has_model) = (null_mut(), 0, null_mut(), 0);
        // SAFETY: the pointers are to local variables, and `model` is read only if MPI has set it.
        let is_unified = unsafe {
            call!(library, Win_allocate(bytes as isize, 1, it.info_null, it.world, &mut start, &mut handle))
                .context("cannot make the scratchpads. Try less --memory, or make room in /dev/shm")?;
            call!(library, Win_get_attr(handle, it.win_model, &mut model, &mut has_model))?;
            call!(library, Win_lock_all(it.mode_nocheck, handle))?;
            has_model != 0 && *model == it.win_unified
        };
        ensure!(is_unified, "this MPI lacks the unified memory model; use Open MPI or MPICH");
        ensure!(start.cast::<u64>().is_aligned(), "this MPI does not align windows; use Open MPI or MPICH");
        Ok(Window { world, handle, start, bytes })
    }

    fn describe(&self, elements: Elements) -> (isize, i32, Handle) {
        assert!(elements.offset + elements.bytes <= self.bytes);
        let it = &self.world.library.constants;
        let kind = [it.byte, it.uint16, it.uint32][elements.width.ilog2() as usize];
        (elements.offset as isize, (elements.bytes / elements.width) as i32, kind)
    }

    /// It sees all that this rank has written there before, complete or not.
    pub fn read(&self, rank: u32, elements: Elements) -> Result<Request> {
        let (library, (offset, count, kind)) = (self.world.library, self.describe(elements));
        let (rank, no_op, window) = (rank as i32, library.constants.no_op, self.handle);
        // SAFETY: the range is within the window, and the request keeps as many bytes.
        Request::start(library, vec![0; elements.bytes as usize], |to, request| unsafe {
            call!(
                library,
                Rget_accumulate(
                    null_mut(),
                    0,
                    kind,
                    to,
                    count,
                    kind,
                    rank,
                    offset,
                    count,
                    kind,
                    no_op,
                    window,
                    request
                )
            )
        })
    }

    /// The request completes when the bytes have left, which may be before they land.
    pub fn write(&self, rank: u32, elements: Elements, bytes: Vec<u8>) -> Result<Request> {
        assert_eq!(bytes.len(), elements.bytes as usize);
        let (library, (offset, count, kind)) = (self.world.library, self.describe(elements));
        let (rank, replace, window) = (rank as i32, library.constants.replace, self.handle);
        // SAFETY: the range is within the window, and the request keeps as many bytes.
        Request::start(library, bytes, |from, request| unsafe {
            call!(
                library,
                Raccumulate(from, count, kind, rank, offset, count, kind, replace, window, request)
            )
        })
    }

    /// Completes all operations. It spins meanwhile.
    pub fn flush(&self) -> Result<()> {
        // SAFETY: the window is locked.
        unsafe { call!(self.world.library, Win_flush_all(self.handle)) }
    }

    /// All ranks call it together, once none of them uses the memory.
    pub fn free(mut self) -> Result<()> {
        // SAFETY: the window is locked, and this is its last use.
        unsafe {
            call!(self.world.library, Win_unlock_all(self.handle))?;
            call!(self.world.library, Win_free(&mut self.handle))
        }
    }
}
