//! An operation under way, with the memory that it uses.

use super::library::{Handle, Library, call};
use anyhow::Result;
use std::ffi::c_void;

/// MPI's own ways to wait all spin, so a request can only be tested.
pub struct Request {
    library: &'static Library,
    /// `None` once it is complete.
    handle: Option<Handle>,
    memory: Vec<u8>,
}

impl Request {
    /// `start` is given the address of `memory`, which the operation may use until it completes.
    pub(super) fn start(
        library: &'static Library,
        mut memory: Vec<u8>,
        start: impl FnOnce(*mut c_void, *mut Handle) -> Result<()>,
    ) -> Result<Request> {
        let mut handle = 0;
        start(memory.as_mut_ptr().cast(), &mut handle)?;
        Ok(Request { library, handle: Some(handle), memory })
    }

    /// The memory, once the operation is complete. Asking also lets MPI serve other ranks.
    pub fn test(&mut self) -> Result<Option<&mut Vec<u8>>> {
        if let Some(handle) = &mut self.handle {
            let mut is_complete = 0;
            // SAFETY: the handle is that of a request which has not yet been seen to complete.
            unsafe {
                call!(self.library, Test(handle, &mut is_complete, self.library.constants.status_ignore))?
            };
            self.handle = self.handle.filter(|_| is_complete == 0);
        }
        Ok(self.handle.is_none().then_some(&mut self.memory))
    }

    pub fn is_complete(&mut self) -> Result<bool> {
        Ok(self.test()?.is_some())
    }

    /// Makes a receive complete without a message.
    pub fn cancel(&mut self) -> Result<()> {
        // SAFETY: as in `test`.
        self.handle.iter_mut().try_for_each(|handle| unsafe { call!(self.library, Cancel(handle)) })
    }
}

impl Drop for Request {
    fn drop(&mut self) {
        if self.handle.is_some() {
            // MPI may still use it.
            std::mem::take(&mut self.memory).leak();
        }
    }
}
