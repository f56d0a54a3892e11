//! Finds cached copies that their homes have outdated, on which a thread may be spinning.

use super::Cache;
use super::lines::LineHeader;
use crate::base::FIRST_FETCH_BYTES;
use crate::observe::Observer;
use crate::tile::Tile;
use rookery_abi::message::event::Event;
use rookery_abi::object::{FIELDS, Ref};
use rookery_abi::program::ClassFlags;
use rookery_kernel::Board;

/// A thread that spins touches little, and a stopping machine has little time.
const MAX_LINES: usize = 64;
const MAX_FINDINGS: u32 = 32;

impl Cache {
    pub fn report_stale_copies(&self, tile: &mut Tile<impl Board>, observer: &mut Observer) {
        let (memory, staging, mut findings) = (tile.memory, tile.plan.staging, 0);
        for (object, line) in self.lines.iter().take(MAX_LINES) {
            let (subject, header) = (observer.subject(tile, object), memory.get::<LineHeader>(line.header()));
            let is_array = tile.program.class(subject.class).flags.contains(ClassFlags::ARRAY);
            // Threads that each fill their own part of an array never read the others'.
            if is_array && header.batch != 0 {
                continue;
            }
            let source = Ref(header.source);
            for piece in (0..header.bytes()).step_by(FIRST_FETCH_BYTES as usize) {
                let bytes = (header.bytes() - piece).min(FIRST_FETCH_BYTES);
                tile.fetch(source.home(), source.offset() + piece, staging, bytes);
                let differs = |at: &u32| memory.get::<u8>(staging + at) != memory.get(line.0 + piece + at);
                let offsets =
                    (0..bytes).filter(differs).map(|at| source.offset() - object.offset() + piece + at);
                for offset in offsets.filter(|&offset| offset >= FIELDS) {
                    tile.board.report(Event::Stale { subject, offset });
                    findings += 1;
                    if findings == MAX_FINDINGS {
                        return;
                    }
                }
            }
        }
    }
}
