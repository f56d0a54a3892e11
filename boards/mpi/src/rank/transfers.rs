//! A core's gets and puts, as one-sided operations on the others' windows.
//!
//! MPI works on copies, since firmware may touch the local bytes of a transfer in flight, and MPI forbids that. A put
//! is a write and then a read of the same place. That read follows the write, so it completes only once the bytes have
//! landed; `MPI_Win_flush` would say the same, but spins until then.

use super::mpi::{Request, Window};
use super::scratchpad::{Scratchpad, split};
use anyhow::Result;
use std::collections::VecDeque;
use std::sync::atomic::{Ordering, fence};

/// Requests in flight, beyond which a core stalls.
const QUEUE_DEPTH: usize = 64;
/// MPI may count operations from flush to flush, in 32 bits.
const TRANSFERS_BETWEEN_FLUSHES: u32 = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Get,
    Put,
}

#[derive(Clone, Copy)]
pub struct Transfer {
    pub direction: Direction,
    pub peer: u32,
    pub remote: u32,
    pub local: u32,
    pub bytes: u32,
}

struct Part {
    request: Request,
    peer: u32,
    /// Where a get's bytes go.
    local: Option<u32>,
}

pub struct Transfers {
    own: u32,
    pub window: Window,
    pub scratchpad: Scratchpad,
    /// By direction.
    in_flight: [VecDeque<Part>; 2],
    started: [u32; 2],
}

impl Transfers {
    pub fn new(own: u32, window: Window) -> Transfers {
        // SAFETY: freeing the window takes this apart.
        let scratchpad = unsafe { Scratchpad::of(&window) };
        Transfers { own, window, scratchpad, in_flight: Default::default(), started: [0; 2] }
    }

    pub fn is_full(&self) -> bool {
        self.in_flight[0].len() + self.in_flight[1].len() >= QUEUE_DEPTH
    }

    /// The ranks that transfers are waiting for.
    pub fn awaited(&self) -> impl Iterator<Item = u32> + use<> {
        self.in_flight.each_ref().map(|parts| parts.front().map(|part| part.peer)).into_iter().flatten()
    }

    /// How many have completed, if all have.
    pub fn all_completed(&self, direction: Direction) -> Option<u32> {
        self.in_flight[direction as usize].is_empty().then_some(self.started[direction as usize])
    }

    /// Both ranges are within the scratchpads.
    pub fn start(&mut self, Transfer { direction, peer, remote, local, bytes }: Transfer) -> Result<()> {
        let (in_flight, started) =
            (&mut self.in_flight[direction as usize], &mut self.started[direction as usize]);
        *started = started.wrapping_add(1);
        if started.is_multiple_of(TRANSFERS_BETWEEN_FLUSHES) {
            self.window.flush()?;
        }
        // MPI may reach the peer with this processor's own loads, which could overtake the firmware's stores.
        fence(Ordering::SeqCst);
        if peer == self.own {
            let (from, to) = if direction == Direction::Get { (remote, local) } else { (local, remote) };
            self.scratchpad.write(to, &self.scratchpad.read(from, bytes));
            fence(Ordering::SeqCst);
            return Ok(());
        }
        for elements in split(remote, bytes) {
            let local = local + (elements.offset - remote);
            if direction == Direction::Get {
                in_flight.push_back(Part {
                    request: self.window.read(peer, elements)?,
                    peer,
                    local: Some(local),
                });
            } else {
                let write = self.window.write(peer, elements, self.scratchpad.read(local, elements.bytes))?;
                let read = self.window.read(peer, elements)?;
                in_flight.extend([write, read].map(|request| Part { request, peer, local: None }));
            }
        }
        Ok(())
    }

    /// Finishes those that are complete.
    pub fn land(&mut self) -> Result<()> {
        for in_flight in &mut self.in_flight {
            while let Some(Part { request, local, .. }) = in_flight.front_mut()
                && let Some(bytes) = request.test()?
            {
                local.inspect(|&local| self.scratchpad.write(local, bytes));
                in_flight.pop_front();
                fence(Ordering::SeqCst);
            }
        }
        Ok(())
    }
}
