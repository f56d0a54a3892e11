//! A core's transfers in flight. Their bytes move when they complete, and not before.

use crate::agenda::NEVER;
use crate::tracer::Tracer;
use crate::transfer::{Direction, Transfer};
use alloc::vec::Vec;

pub struct Engine {
    /// The last completes first.
    in_flight: Vec<Transfer>,
    depth: usize,
    completed: [u32; 2],
}

impl Engine {
    pub fn new(depth: usize) -> Self {
        Self { in_flight: Vec::with_capacity(depth), depth, completed: [0; 2] }
    }

    pub fn is_full(&self) -> bool {
        self.in_flight.len() == self.depth
    }

    /// # Safety
    /// Both of the transfer's ranges stay valid for as long as the engine lives.
    pub unsafe fn start(&mut self, transfer: Transfer) {
        let place = self.in_flight.partition_point(|other| other.completion > transfer.completion);
        self.in_flight.insert(place, transfer);
    }

    pub fn next_completion(&self) -> u64 {
        self.in_flight.last().map_or(NEVER, |transfer| transfer.completion)
    }

    /// When all transfers in one direction will have completed, or 0.
    pub fn last_completion(&self, direction: Direction) -> u64 {
        self.in_flight
            .iter()
            .find(|transfer| transfer.direction == direction)
            .map_or(0, |last| last.completion)
    }

    pub fn completed(&self, direction: Direction) -> u32 {
        self.completed[direction as usize]
    }

    /// Moves the bytes of every transfer that has completed by `now`.
    pub fn land(&mut self, now: u64, tracer: &mut Tracer) {
        while let Some(transfer) = self.in_flight.pop_if(|transfer| transfer.completion <= now) {
            // SAFETY: `start` was promised valid ranges, and no core runs while the fabric does.
            unsafe { transfer.from.copy_to(transfer.to, transfer.bytes) };
            if tracer.is_on {
                // SAFETY: as for the copy.
                tracer.landed(&transfer, unsafe { core::slice::from_raw_parts(transfer.to, transfer.bytes) });
            }
            let count = &mut self.completed[transfer.direction as usize];
            *count = count.wrapping_add(1);
        }
    }
}
