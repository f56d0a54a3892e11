//! What a scratchpad held before each store, so that the stores can be undone.

use crate::interpreter::Probe;
use rookery_abi::board::map;

/// Translated code writes these too.
#[repr(C)]
pub struct Entry {
    /// Little-endian. No scratchpad has more than 16 MiB.
    pub offset: [u8; 3],
    pub length: u8,
    pub bytes: [u8; 4],
}

const _: () = assert!(rookery_abi::config::MAX_SCRATCHPAD_BYTES <= 1 << 24);

#[derive(Default)]
pub struct Journal(pub Vec<Entry>);

impl Journal {
    pub fn undo(&mut self, scratchpad: &mut [u8]) {
        for Entry { offset: [low, middle, high], length, bytes } in self.0.drain(..).rev() {
            let place = &mut scratchpad[u32::from_le_bytes([low, middle, high, 0]) as usize..];
            match place.first_chunk_mut() {
                Some(word) if length == 4 => *word = bytes,
                _ => place[..length.into()].copy_from_slice(&bytes[..length.into()]),
            }
        }
    }
}

impl Probe for Journal {
    #[inline(always)]
    fn store(&mut self, _: u32, address: u32, old: &[u8]) {
        if address < map::PARAMETERS {
            let ([low, middle, high, _], mut bytes) = ((address - map::SCRATCHPAD).to_le_bytes(), [0; 4]);
            bytes[..old.len()].copy_from_slice(old);
            self.0.push(Entry { offset: [low, middle, high], length: old.len() as u8, bytes });
        }
    }
}
