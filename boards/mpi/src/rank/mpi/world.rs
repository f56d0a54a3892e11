//! All the ranks of the job: messages between two, and collective operations.

use super::Request;
use super::library::{Library, call};
use anyhow::{Context, Result, ensure};
use std::ptr::null_mut;
use std::sync::atomic::AtomicU32;

/// With one tag, no message overtakes another from the same rank.
const TAG: i32 = 0;

#[derive(Clone, Copy)]
pub struct World {
    pub(super) library: &'static Library,
    pub rank: u32,
    pub ranks: u32,
}

impl World {
    /// Once in a process.
    pub fn join(library: &'static Library) -> Result<World> {
        let (constants, [mut threads, mut rank, mut ranks]) = (&library.constants, [0; 3]);
        // SAFETY: the pointers are to local variables, or null where the standard allows it.
        unsafe {
            call!(library, Init_thread(null_mut(), null_mut(), constants.thread_funneled, &mut threads))?;
            call!(library, Comm_set_errhandler(constants.world, constants.errors_return))?;
            call!(library, Comm_rank(constants.world, &mut rank))?;
            call!(library, Comm_size(constants.world, &mut ranks))?;
        }
        ensure!(
            threads >= constants.thread_funneled,
            "this MPI allows no threads beside the one that calls it"
        );
        Ok(World { library, rank: rank as u32, ranks: ranks as u32 })
    }

    pub fn send(self, to: u32, bytes: Vec<u8>) -> Result<Request> {
        let (library, count, it) = (self.library, bytes.len() as i32, &self.library.constants);
        // SAFETY: the request keeps these bytes.
        Request::start(library, bytes, |start, request| unsafe {
            call!(library, Isend(start, count, it.byte, to as i32, TAG, it.world, request))
        })
    }

    /// From any rank, into the start of `room`.
    pub fn receive(self, room: Vec<u8>) -> Result<Request> {
        let (library, count, it) = (self.library, room.len() as i32, &self.library.constants);
        // SAFETY: the request keeps these bytes.
        Request::start(library, room, |start, request| unsafe {
            call!(library, Irecv(start, count, it.byte, it.any_source, TAG, it.world, request))
        })
    }

    /// Rank 0's bytes replace the others', which must be as many.
    pub fn broadcast(self, bytes: Vec<u8>) -> Result<Request> {
        let (library, count, it) = (self.library, bytes.len() as i32, &self.library.constants);
        // SAFETY: the request keeps these bytes.
        Request::start(library, bytes, |start, request| unsafe {
            call!(library, Ibcast(start, count, it.byte, 0, it.world, request))
        })
    }

    /// The request's memory will start with the wrapping sum of every rank's term.
    pub fn sum(self, term: u32) -> Result<Request> {
        let (library, it) = (self.library, &self.library.constants);
        // SAFETY: the request keeps both words.
        Request::start(library, [0, term].map(u32::to_ne_bytes).concat(), |start, request| unsafe {
            call!(library, Iallreduce(start.byte_add(4), start, 1, it.uint32, it.sum, it.world, request))
        })
    }

    /// Words that the ranks of one host share until they leave. They are zero once all have gone on from here.
    pub fn share_on_host(self, words: usize) -> Result<&'static [AtomicU32]> {
        let (library, it) = (self.library, &self.library.constants);
        let ([mut host, mut window], [mut place, mut unit]) = ([0; 2], [0; 2]);
        let (mut start, mut bytes) = (null_mut(), 0);
        // SAFETY: the pointers are to local variables. The host's first rank allocates the words, which are never freed.
        unsafe {
            call!(library, Comm_split_type(it.world, it.comm_type_shared, 0, it.info_null, &mut host))?;
            call!(library, Comm_rank(host, &mut place))?;
            let own = if place == 0 { 4 * words } else { 0 };
            call!(library, Win_allocate_shared(own as isize, 1, it.info_null, host, &mut start, &mut window))
                .context("the ranks of a host cannot share memory; is /dev/shm full?")?;
            call!(library, Win_shared_query(window, 0, &mut bytes, &mut unit, &mut start))?;
            start.write_bytes(0, own);
            Ok(std::slice::from_raw_parts(start.cast(), words))
        }
    }

    /// # Safety
    /// Nothing that came from MPI is used afterwards.
    pub unsafe fn leave(self) -> Result<()> {
        // SAFETY: the caller has promised that.
        unsafe { call!(self.library, Finalize()) }
    }
}
