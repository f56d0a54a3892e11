//! Writes `contract.sv`, from which the RTL takes every number that it shares with software.

use crate::protocol::{self, HubRegister, Offer, Operation, Space, Stop, TileRegister};
use heck::ToShoutySnakeCase;
use rookery_abi::board::console::{Channel, FaultKind, MORE};
use rookery_abi::board::registers::{BUFFER_BYTES, Command, END_OF_INPUT, Parameters};
use rookery_abi::board::{MAILBOX_WORDS, MESSAGE_WORDS, map};
use std::fmt::Debug;
use std::mem::offset_of;
use std::ops::Range;

struct Parameter {
    name: &'static str,
    words: Range<usize>,
    writable: bool,
}

impl Parameter {
    fn new<R>(name: &'static str, offset: usize, _field: fn(&Parameters) -> &R, writable: bool) -> Self {
        Self { name, words: offset / 4..(offset + size_of::<R>()) / 4, writable }
    }
}

/// The pattern has no `..`, so a new register does not compile until it is listed.
macro_rules! parameters {
    ($($field:ident: $writable:ident),* $(,)?) => {{
        let _ = |Parameters { $($field: _),* }: Parameters| ();
        [$(Parameter::new(stringify!($field), offset_of!(Parameters, $field), |all| &all.$field, $writable)),*]
    }};
}

/// A constant of `$bits` bits for each of the module's that are named.
macro_rules! constants {
    ($bits:expr; $($module:ident)?: $($name:ident),*) => {{
        $(use $module::*;)?
        [$(constant(stringify!($name), $bits, $name as u64)),*].concat()
    }};
}

fn constant(name: &str, bits: u32, value: u64) -> String {
    format!("  localparam logic [{}:0] {name} = {bits}'h{value:X};\n", bits - 1)
}

/// A type of `bits` bits, and a constant for each of `values`.
fn named_values(kind: &str, bits: u32, values: impl Iterator<Item = (String, usize)>) -> String {
    let prefix = kind.trim_end_matches("_register");
    let named = |(name, value): (String, usize)| {
        assert!(value < 1 << bits, "{kind} has outgrown its field");
        constant(&format!("{prefix}_{name}").to_shouty_snake_case(), bits, value as u64)
    };
    format!("  typedef logic [{}:0] {kind}_t;\n{}", bits - 1, values.map(named).collect::<String>())
}

fn enumeration(kind: &str, bits: u32, variants: &[impl Debug]) -> String {
    named_values(kind, bits, variants.iter().map(|variant| format!("{variant:?}")).zip(0..))
}

fn variants<T>(from_number: fn(u32) -> Option<T>) -> Vec<T> {
    (0..).map_while(from_number).collect()
}

fn board_contract() -> String {
    const WRITABLE: bool = true;
    const READ_ONLY: bool = false;
    let parameters = parameters! {
        buffer: WRITABLE, inbox: READ_ONLY, peer: WRITABLE, length: WRITABLE, remote: WRITABLE, local: WRITABLE,
        deadline: WRITABLE, channel: WRITABLE, exit_status: WRITABLE, cycles_high: READ_ONLY, core: READ_ONLY,
    };
    let writable = parameters.iter().filter(|it| it.writable).flat_map(|it| it.words.clone());
    let commands = variants(Command::from_number);
    [
        constants!(32; map: IMAGE, SCRATCHPAD, PARAMETERS, COMMANDS),
        constants!(32; : MESSAGE_WORDS, MAILBOX_WORDS, BUFFER_BYTES, END_OF_INPUT, MORE),
        constant("PARAMETER_BYTES", 32, size_of::<Parameters>() as u64),
        constant("COMMAND_BYTES", 32, 4 * commands.len() as u64),
        constant("CHANNELS", 32, variants(Channel::from_number).len() as u64),
        constant("WRITABLE_PARAMETERS", 64, writable.map(|word| 1 << word).sum()),
        named_values("parameter", 6, parameters.iter().map(|it| (it.name.into(), it.words.start))),
        enumeration("command", 4, &commands),
        enumeration("fault", 3, &variants(FaultKind::from_number)),
    ]
    .concat()
}

fn link_protocol() -> String {
    [
        enumeration("operation", 8, Operation::ALL),
        enumeration("space", 2, Space::ALL),
        enumeration("offer", 2, Offer::ALL),
        enumeration("stop", 2, Stop::ALL),
        enumeration("hub_register", 4, HubRegister::ALL),
        enumeration("tile_register", 4, TileRegister::ALL),
        constants!(32; protocol: SDRAM_BYTES, TARGET_BITS, OFFSET_BITS, FRAME_WORDS),
        constants!(32; protocol: INPUT_ENTRIES, INPUT_ENDED, INPUT_NONE),
        constants!(protocol::TARGET_BITS; protocol: HUB),
        constants!(8; protocol: SLIP_END, SLIP_ESCAPE, SLIP_ESCAPED_END, SLIP_ESCAPED_ESCAPE),
    ]
    .concat()
}

fn agreement() -> String {
    constant("BOARD_VERSION", 32, rookery_abi::board::VERSION.into()) + &board_contract() + &link_protocol()
}

/// What [`HubRegister::Contract`] holds in a design that this release can drive.
pub fn checksum() -> u32 {
    crc32fast::hash(agreement().as_bytes())
}

pub fn contract() -> String {
    let body = agreement() + &constant("CONTRACT_CHECKSUM", 32, checksum().into());
    format!("// Generated from the abi crate and the link's protocol.\npackage contract;\n{body}endpackage\n")
}
