//! What the host takes from firmware's ELF files.

use crate::{Error, Segment};
use addr2line::gimli::{Dwarf, EndianSlice, LittleEndian};
use object::read::elf::{ElfFile32, ProgramHeader};
use object::{Object, ObjectSection};
use std::ops::Range;

type Elf<'a> = ElfFile32<'a, object::LittleEndian>;

/// The bytes to load, which must all lie within `place`.
pub fn segments(file: &[u8], place: Range<u32>) -> Result<Vec<Segment<'_>>, Error> {
    let elf = Elf::parse(file).map_err(|error| Error::Firmware(error.to_string()))?;
    let endian = elf.endian();
    let is_loaded = |header: &&object::elf::ProgramHeader32<_>| {
        header.p_type(endian) == object::elf::PT_LOAD && header.p_filesz(endian) > 0
    };
    let segment = |header: &object::elf::ProgramHeader32<_>| {
        let address = header.p_paddr(endian);
        match header.data(endian, file) {
            Ok(bytes) if place.contains(&address) && bytes.len() <= (place.end - address) as usize => {
                Ok(Segment { address, bytes: bytes.into() })
            }
            _ => Err(Error::Firmware(format!("its segment at {address:#x} is out of place"))),
        }
    };
    elf.elf_program_headers().iter().filter(is_loaded).map(segment).collect()
}

/// The file and line of an instruction. Code inlined from libraries counts as its caller's.
pub fn source_line(file: &[u8], address: u32) -> Option<(String, u32)> {
    let elf = Elf::parse(file).ok()?;
    let dwarf = Dwarf::load(|id| {
        let data = elf.section_by_name(id.name()).map_or(Ok(&[][..]), |section| section.data());
        data.map(|data| EndianSlice::new(data, LittleEndian))
    });
    let context = addr2line::Context::from_dwarf(dwarf.ok()?).ok()?;
    let mut frames = context.find_frames(address.into()).skip_all_loads().ok()?;
    let lines = std::iter::from_fn(|| frames.next().ok()?)
        .filter_map(|frame| frame.location)
        .filter_map(|location| Some((location.file?.to_owned(), location.line?)));
    lines.min_by_key(|(file, _)| file.starts_with('/') || file.starts_with("cargo/"))
}
