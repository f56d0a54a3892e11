//! Register code: opcodes, operand layouts and an encoder, all derived from one table.
//!
//! A register is a byte offset into the frame, a multiple of four. A 64-bit value takes two registers,
//! low word first, at any alignment.

mod fusions;
mod table;

/// What an operand means, which also fixes its width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandKind {
    In,
    In64,
    Out,
    Out64,
    InOut,
    /// Unsigned, 8 bits.
    Byte,
    /// Unsigned, 16 bits.
    Offset,
    /// Signed, 16 bits.
    Short,
    /// Signed, 32 bits.
    Imm,
    /// Bytes from the start of this instruction.
    Target,
    /// The address of a class record.
    Class,
    /// The address of a method's first instruction.
    Code,
}

/// The stored form of each [`OperandKind`].
pub mod stored {
    pub type In = u16;
    pub type In64 = u16;
    pub type Out = u16;
    pub type Out64 = u16;
    pub type InOut = u16;
    pub type Byte = u8;
    pub type Offset = u16;
    pub type Short = i16;
    pub type Imm = i32;
    pub type Target = i32;
    pub type Class = u32;
    pub type Code = u32;
}

/// Where an operand lies in its instruction.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub name: &'static str,
    pub kind: OperandKind,
    pub offset: usize,
    pub bytes: usize,
}

impl Operand {
    /// Reads this operand from the bytes of its instruction.
    pub fn read(&self, instruction: &[u8]) -> i32 {
        let at = &instruction[self.offset..];
        match (self.bytes, self.kind) {
            (1, _) => at[0].into(),
            (2, OperandKind::Short) => i16::from_le_bytes([at[0], at[1]]).into(),
            (2, _) => u16::from_le_bytes([at[0], at[1]]).into(),
            _ => i32::from_le_bytes([at[0], at[1], at[2], at[3]]),
        }
    }

    /// Writes this operand into the bytes of its instruction, truncated to its width.
    pub fn write(&self, instruction: &mut [u8], value: i32) {
        instruction[self.offset..][..self.bytes].copy_from_slice(&value.to_le_bytes()[..self.bytes]);
    }
}

/// A stored opcode is its number times this, so that RV32 indexes its handlers without a shift.
pub const OPCODE_STRIDE: u16 = 4;
/// Added to the stored opcode of an instruction at which machine code can take over.
pub const ENTRY: u16 = 256 * OPCODE_STRIDE;
const _: () = assert!(Opcode::ALL.len() <= (ENTRY / OPCODE_STRIDE) as usize);

macro_rules! define_instructions {
    ($($(#[$doc:meta])* $name:ident { $($operand:ident: $kind:ident),* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u16)]
        pub enum Opcode { $($(#[$doc])* $name,)* }

        /// Each instruction as it lies in the code.
        pub mod layout {
            $(
                #[derive(Clone, Copy)]
                #[repr(C, align(4))]
                pub struct $name {
                    pub opcode: u16,
                    $(pub $operand: super::stored::$kind,)*
                }
            )*
        }

        impl Opcode {
            pub const ALL: &[Opcode] = &[$(Opcode::$name,)*];

            /// The size without the arguments or switch cases that follow.
            pub const fn bytes(self) -> usize {
                match self { $(Opcode::$name => size_of::<layout::$name>(),)* }
            }

            pub const fn operands(self) -> &'static [Operand] {
                match self {
                    $(Opcode::$name => const { &[$(Operand {
                        name: stringify!($operand),
                        kind: OperandKind::$kind,
                        offset: core::mem::offset_of!(layout::$name, $operand),
                        bytes: size_of::<stored::$kind>(),
                    }),*] },)*
                }
            }
        }

        /// The table as text. Its hash tells whether an image's code suits this firmware.
        pub const DESCRIPTION: &str = stringify!($($name { $($operand: $kind),* })*);
    };
}
crate::instruction_table!(define_instructions);

impl Opcode {
    pub const fn stored(self) -> u16 {
        self as u16 * OPCODE_STRIDE
    }

    /// Whether it only computes from registers, as the rows before `Jump` do.
    pub const fn is_arithmetic(self) -> bool {
        (self as u16) < Opcode::Jump as u16
    }

    pub fn from_stored(stored: u16) -> Option<Opcode> {
        let stored = stored & !ENTRY;
        Self::ALL.get(usize::from(stored / OPCODE_STRIDE)).copied().filter(|op| op.stored() == stored)
    }

    /// Fills `instruction`, which is [`Opcode::bytes`] zeros, from operands in table order.
    pub fn encode(self, values: &[i32], instruction: &mut [u8]) {
        assert_eq!(values.len(), self.operands().len(), "operands of {self:?}");
        instruction[..2].copy_from_slice(&self.stored().to_le_bytes());
        for (operand, &value) in self.operands().iter().zip(values) {
            operand.write(instruction, value);
        }
    }
}
