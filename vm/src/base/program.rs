//! The linked program, by address.

use super::memory::Memory;
use bytemuck::Pod;
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_LENGTH, Ref};
use rookery_abi::program::{
    Class, Dispatch, Field, Header, LineEntry, MapEntry, Method, Preamble, STRING_VALUE, Table,
};

/// Addresses come from the builder, in an image whose checksum the host has checked, so they are inside the
/// program and aligned. Every `unsafe` block here rests on that.
#[derive(Clone, Copy)]
pub struct Program(*const u8);

impl Program {
    pub fn new(bytes: &'static [u8]) -> Program {
        Program(bytes.as_ptr())
    }

    #[inline(always)]
    pub fn pointer(self, address: u32) -> *const u8 {
        self.0.wrapping_add(address as usize)
    }

    /// For loads only.
    #[inline(always)]
    pub fn memory(self) -> Memory {
        Memory::new(self.0.cast_mut())
    }

    #[inline(always)]
    pub fn address_of(self, pointer: *const u8) -> u32 {
        (pointer.addr() - self.0.addr()) as u32
    }

    /// `T` is a record or an instruction, for which any bytes are valid.
    #[inline(always)]
    pub fn at<T: Copy>(self, address: u32) -> &'static T {
        // SAFETY: see the type.
        unsafe { &*self.pointer(address).cast::<T>() }
    }

    #[inline(always)]
    pub fn word(self, address: u32) -> u32 {
        *self.at(address)
    }

    #[inline(always)]
    pub fn table<T: Pod>(self, table: Table) -> &'static [T] {
        // SAFETY: see the type.
        unsafe { core::slice::from_raw_parts(self.pointer(table.start).cast(), table.count as usize) }
    }

    #[inline(always)]
    pub fn header(self) -> &'static Header {
        self.at(0)
    }

    #[inline(always)]
    pub fn class(self, address: u32) -> &'static Class {
        self.at(address)
    }

    /// The class's entry for a selector, if it has one.
    #[inline(always)]
    pub fn select(self, class: u32, selector: u32) -> Option<&'static Dispatch> {
        Some(self.at::<Dispatch>(self.class(class).row + selector)).filter(|entry| entry.selector == selector)
    }

    /// The frame size of the method whose first instruction is at `code`.
    #[inline(always)]
    pub fn frame_bytes(self, code: u32) -> u32 {
        // SAFETY: see the type.
        unsafe { self.pointer(code).cast::<Preamble>().wrapping_sub(1).read().frame_bytes }
    }

    pub fn method_at(self, code: u32) -> &'static Method {
        covering(self.table(self.header().methods), code, |method: &Method| method.code)
    }

    pub fn position_at(self, code: u32) -> u32 {
        covering(self.table(self.header().lines), code, |entry: &LineEntry| entry.code).position
    }

    fn bytes_of(self, string: Ref) -> &'static [u8] {
        let value = Ref(self.word(string.address() + STRING_VALUE)).address();
        self.table(Table { start: value + ARRAY_ELEMENTS, count: self.word(value + ARRAY_LENGTH) })
    }

    /// The offset of a field of the library's. One of the same name in a subclass does not hide it.
    pub fn field_offset(self, class: u32, name: &str) -> Option<u32> {
        let record = |address| (address != 0).then(|| self.class(address));
        let classes = core::iter::successors(record(class), |class| record(class.superclass));
        let fields = classes.flat_map(|class| self.table::<Field>(class.fields));
        fields
            .filter(|field| self.bytes_of(Ref(field.name)) == name.as_bytes())
            .last()
            .map(|field| field.offset)
    }

    /// The registers that hold live references at `code`.
    pub fn map_at(self, code: u32) -> u32 {
        covering(self.table(self.header().reference_maps), code, |entry: &MapEntry| entry.code).map
    }

    pub fn for_each_register(self, map: u32, mut visit: impl FnMut(u32)) {
        let inline = [map >> 1];
        let words =
            if map & 1 == 1 { &inline } else { self.table(Table { start: map + 4, count: self.word(map) }) };
        for (index, &word) in (0..).zip(words) {
            let mut bits = word;
            while bits != 0 {
                visit(4 * (32 * index + bits.trailing_zeros()));
                bits &= bits - 1;
            }
        }
    }
}

/// The last entry that starts at or before `code`.
fn covering<T>(entries: &[T], code: u32, start: impl Fn(&T) -> u32) -> &T {
    &entries[entries.partition_point(|entry| start(entry) <= code) - 1]
}
