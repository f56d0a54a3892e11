//! The program's bytes, as they grow.

use bytemuck::Pod;
use rookery_abi::object::ALIGN;
use rookery_abi::program::Table;

#[derive(Default)]
pub struct Buffer(Vec<u8>);

impl Buffer {
    /// The address of so many new zeros, at a word's boundary.
    pub fn reserve(&mut self, bytes: u32) -> u32 {
        let address = self.0.len();
        self.0.resize(address + bytes.next_multiple_of(4) as usize, 0);
        address as u32
    }

    pub fn reserve_object(&mut self, bytes: u32) -> u32 {
        self.0.resize(self.0.len().next_multiple_of(ALIGN as usize), 0);
        self.reserve(bytes.next_multiple_of(ALIGN))
    }

    pub fn write_bytes(&mut self, address: u32, bytes: &[u8]) {
        self.0[address as usize..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn write(&mut self, address: u32, record: &impl Pod) {
        self.write_bytes(address, bytemuck::bytes_of(record));
    }

    pub fn push(&mut self, record: &impl Pod) -> u32 {
        self.table(std::slice::from_ref(record)).start
    }

    pub fn table<T: Pod>(&mut self, records: &[T]) -> Table {
        let start = self.reserve(size_of_val(records) as u32);
        self.write_bytes(start, bytemuck::cast_slice(records));
        Table { start, count: records.len() as u32 }
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.reserve_object(0);
        self.0
    }
}
