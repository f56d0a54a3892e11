//! The image file, as `docs/image.md` specifies it.

use crate::cache::encode;
use crate::files;
use crate::program::Program;
use anyhow::{Context, Result, bail, ensure};
use bytemuck::{Pod, Zeroable};
use rookery_boards::Firmware;
use rookery_firmware::INTERFACE;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::borrow::Cow;
use std::path::Path;

pub const MAGIC: [u8; 8] = *b"ROOKERY\0";
/// Changes only when an earlier release could no longer find the inputs.
pub const FORMAT: u32 = 1;
const MAX_BYTES: u64 = 1 << 30;

const PROGRAM: &str = "program";
const REASONS: &str = "reasons";
const INPUTS: &str = "inputs";
const FIRMWARE: &str = "firmware/";
pub(crate) const WORKER: &str = "worker";
pub(crate) const MANAGER: &str = "manager";

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 8],
    format: [u8; 4],
    file_bytes: [u8; 4],
    /// BLAKE3 of all that follows the header.
    checksum: [u8; 32],
}

#[derive(Serialize, Deserialize)]
struct Manifest<'a> {
    release: &'a str,
    interface: &'a str,
    jdk: &'a str,
    main_class: &'a str,
    /// The name and size of each section, in the order in which they follow the manifest.
    sections: Vec<(String, u32)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    /// The version of Rookery that wrote it.
    pub release: String,
    pub interface: String,
    /// ELF files, by role.
    pub firmware: Vec<(String, Cow<'static, [u8]>)>,
    pub program: Program,
}

impl Image {
    /// Joins a program to this release's firmware.
    pub fn new(program: Program) -> Image {
        let Firmware { worker, manager } = rookery_firmware::FIRMWARE;
        let firmware =
            [(WORKER, worker), (MANAGER, manager)].map(|(role, elf)| (role.into(), elf.into())).into();
        Image { release: crate::RELEASE.into(), interface: INTERFACE.into(), firmware, program }
    }

    /// Whether its program suits this release's firmware, or must be linked again.
    pub fn is_current(&self) -> bool {
        self.interface == INTERFACE
    }

    pub fn read(path: &Path) -> Result<Image> {
        Image::decode(&files::read(path, MAX_BYTES, "an image")?).with_context(|| path.display().to_string())
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        files::write(path, &self.encode().with_context(|| path.display().to_string())?)
    }

    /// The name and contents of each section.
    pub fn sections(&self) -> Vec<(String, Cow<'_, [u8]>)> {
        let firmware =
            self.firmware.iter().map(|(role, elf)| (format!("{FIRMWARE}{role}"), Cow::from(&**elf)));
        let program = [
            (PROGRAM.into(), Cow::from(&self.program.code)),
            (REASONS.into(), encode(&self.program.reasons).into()),
            (INPUTS.into(), encode(&self.program.inputs).into()),
        ];
        firmware.chain(program).collect()
    }

    pub fn encode(&self) -> Result<Vec<u8>> {
        let sections = self.sections();
        let mut bytes = vec![0; size_of::<Header>()];
        bytes.extend(encode(&Manifest {
            release: &self.release,
            interface: &self.interface,
            jdk: &self.program.jdk,
            main_class: &self.program.main_class,
            sections: sections.iter().map(|(name, contents)| (name.clone(), contents.len() as u32)).collect(),
        }));
        sections.iter().for_each(|(_, contents)| bytes.extend_from_slice(contents));
        ensure!(
            bytes.len() as u64 <= MAX_BYTES,
            "larger than {} MiB, the limit for an image",
            MAX_BYTES >> 20
        );
        let file_bytes = (bytes.len() as u32).to_le_bytes();
        let (start, body) = bytes.split_at_mut(size_of::<Header>());
        let checksum = blake3::hash(body).into();
        *bytemuck::from_bytes_mut(start) =
            Header { magic: MAGIC, format: FORMAT.to_le_bytes(), file_bytes, checksum };
        Ok(bytes)
    }

    pub fn decode(bytes: &[u8]) -> Result<Image> {
        let (manifest, mut rest) = postcard::take_from_bytes::<Manifest>(checked_body(bytes)?)
            .context("the image's manifest is damaged")?;
        let mut image = Image {
            release: manifest.release.into(),
            interface: manifest.interface.into(),
            firmware: Vec::new(),
            program: Program {
                main_class: manifest.main_class.into(),
                jdk: manifest.jdk.into(),
                ..Program::default()
            },
        };
        for (name, size) in &manifest.sections {
            let contents;
            (contents, rest) = rest.split_at_checked(*size as usize).with_context(|| damaged(name))?;
            match name.as_str() {
                PROGRAM => image.program.code = contents.into(),
                INPUTS => image.program.inputs = decode_section(name, contents)?,
                REASONS if image.is_current() => image.program.reasons = decode_section(name, contents)?,
                _ => image
                    .firmware
                    .extend(name.strip_prefix(FIRMWARE).map(|role| (role.into(), contents.to_vec().into()))),
            }
        }
        Ok(image)
    }
}

/// What follows the header, once the header has vouched for it.
fn checked_body(bytes: &[u8]) -> Result<&[u8]> {
    ensure!(bytes.iter().zip(&MAGIC).all(|(a, b)| a == b), "not a Rookery image; `rookery build` writes one");
    let (header, body) = bytes.split_at_checked(size_of::<Header>()).context("the image is truncated")?;
    let header: &Header = bytemuck::from_bytes(header);
    match u32::from_le_bytes(header.format) {
        FORMAT => {}
        0 => bail!("the image is damaged: there is no format 0"),
        newer => bail!(
            "the image is in format {newer}, newer than format {FORMAT}, which Rookery {} reads; upgrade Rookery",
            crate::RELEASE
        ),
    }
    let (expected, found) = (u32::from_le_bytes(header.file_bytes) as usize, bytes.len());
    ensure!(found >= expected, "the image is truncated: it has {found} of its {expected} bytes");
    ensure!(
        found == expected && blake3::hash(body) == header.checksum,
        "the image is damaged or was altered: its checksum is wrong; build it again"
    );
    Ok(body)
}

fn decode_section<T: DeserializeOwned>(name: &str, contents: &[u8]) -> Result<T> {
    postcard::from_bytes(contents).with_context(|| damaged(name))
}

fn damaged(section: &str) -> String {
    format!("the image's section {section:?} is damaged")
}
