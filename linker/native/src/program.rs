//! The linked program, as the back end reads it.

use crate::types::Types;
use bytemuck::Pod;
use rookery_abi::program::{Header, MapEntry, Method, Preamble, Table};

#[derive(Clone, Copy)]
pub struct Records<'a>(pub &'a [u8]);

impl<'a> Records<'a> {
    pub fn read<T: Pod>(self, address: u32) -> T {
        bytemuck::pod_read_unaligned(&self.0[address as usize..][..size_of::<T>()])
    }

    pub fn table<T: Pod>(self, Table { start, count }: Table) -> impl Iterator<Item = T> + use<'a, T> {
        (0..count).map(move |index| self.read(start + index * size_of::<T>() as u32))
    }
}

pub struct Program<'a> {
    pub records: Records<'a>,
    pub header: Header,
    pub methods: Vec<Method>,
    pub maps: Vec<MapEntry>,
    pub types: Types,
}

impl<'a> Program<'a> {
    pub fn new(bytes: &'a [u8]) -> Program<'a> {
        let records = Records(bytes);
        let header: Header = records.read(0);
        let (methods, maps) =
            (records.table(header.methods).collect(), records.table(header.reference_maps).collect());
        Program { records, header, methods, maps, types: Types::new(records, &header) }
    }

    /// The number of the method that starts at a code address.
    pub fn method_at(&self, code: u32) -> Option<usize> {
        self.methods.binary_search_by_key(&code, |method| method.code).ok()
    }

    /// The address at which a method's register code ends.
    pub fn end_of(&self, method: usize) -> u32 {
        self.methods
            .get(method + 1)
            .map_or(self.header.end_thread, |next| next.code - size_of::<Preamble>() as u32)
    }
}
