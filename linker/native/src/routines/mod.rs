//! The code that methods share. A routine takes and returns words in the scratch registers, changes no other,
//! and returns through [`LINK`]. One that may fail finds an exit a word past its return address.

mod bits;
mod copying;
mod division;
mod doubles;
mod elements;
mod floats;
mod objects;
mod transitions;

use crate::asm::{Assembled, Assembler, Label};
use crate::convention::{LINK, context};
use rookery_abi::compiled::Service;
use rookery_abi::isa::Opcode;
use std::sync::LazyLock;

pub use division::division_constants;
pub use floats::Precision;
pub use objects::load_selector;

/// Sizes are log2 of a variable's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routine {
    /// See [`rookery_abi::compiled::MachineCode::enter`].
    Enter,
    /// An exit follows its call.
    Exit,
    /// Has the worker run the instruction whose code address follows its call. It keeps only the fixed registers.
    Step,
    /// Stands in for a method, at whose register code `T0` points.
    Interpret,
    /// Calls the worker's arithmetic at `T0`.
    Compute,

    /// Each takes a reference less `HOME` and gives a pointer less `OWN`: to a line, to a copy that has the words
    /// in `T1`, or to a header that lasts until the next routine.
    Line,
    Copy,
    Header,
    /// Fails unless `T0`, which is not here, is null or of the type whose selector is `T1`.
    Fits,
    /// For storing `T1` in the object that `T0` points to.
    Barrier,

    /// These take an array and an index, and give a pointer to the element less the header's size.
    Element(u8),
    ElementToStore(u8),
    /// The same, for storing the reference in `T2`.
    Slot,
    /// Takes an array and an index, moves the window at `T2` there, and gives the base.
    Window(u8),
    /// Admits a store at offset `T1` of the object that `T0` points to.
    Soil(u8),

    /// Takes the top words of two numbers, and any low ones in [`Spare`]. See `order_floats`.
    Order(Precision),
    /// Those that count bits take and give `T0`. The others keep to the convention of [`Routine::Compute`].
    Arithmetic(Opcode),
    /// Takes the two arrays, and in [`Spare`] their offsets and the count. It returns a word later if it has copied.
    CopyBytes,
}

static ALL: LazyLock<Vec<Routine>> = LazyLock::new(|| Routine::all().collect());

impl Routine {
    pub fn all() -> impl Iterator<Item = Routine> {
        use Routine::*;
        let plain =
            [Enter, Exit, Step, Interpret, Compute, Line, Copy, Header, Fits, Barrier, Slot, CopyBytes];
        let arithmetic = {
            use Opcode::*;
            [
                DoubleSub,
                DoubleAdd,
                DoubleMul,
                IntToDouble,
                DoubleToInt,
                LongDivImm,
                LongRemImm,
                LeadingZeros,
                TrailingZeros,
                BitCount,
            ]
        };
        let sized = (0..4).flat_map(|size| [Element(size), ElementToStore(size), Window(size), Soil(size)]);
        plain
            .into_iter()
            .chain(arithmetic.map(Arithmetic))
            .chain([Precision::Single, Precision::Double].map(Order))
            .chain(sized)
    }

    pub fn number(self) -> u16 {
        ALL.iter().position(|&it| it == self).expect("all are listed") as u16
    }
}

/// Words of the context in which routines keep things.
#[derive(Clone, Copy)]
pub enum Spare {
    First,
    Second,
    Third,
    /// Those of the parts that several routines share.
    Soiled,
    ServiceReturn,
}

impl Spare {
    pub fn offset(self) -> i32 {
        context!(spare) + 4 * self as i32
    }
}

pub struct Routines {
    pub assembled: Assembled,
    starts: Vec<Label>,
}

impl Routines {
    pub fn new() -> Routines {
        let mut asm = Assembler::default();
        let starts: Vec<Label> = Routine::all().map(|_| asm.label()).collect();
        let (fail, services) = (asm.label(), Vec::new());
        let mut writer = Writer { asm, starts: &starts, fail, services };
        Routine::all().for_each(|routine| writer.routine(routine));
        writer.shared_parts();
        Routines { assembled: writer.asm.assemble(false), starts }
    }

    /// In bytes from the first.
    pub fn offset(&self, number: u16) -> u32 {
        4 * self.assembled.place_of(self.starts[usize::from(number)])
    }
}

struct Writer<'w> {
    asm: Assembler,
    starts: &'w [Label],
    /// Takes the caller's exit.
    fail: Label,
    services: Vec<(Service, Label)>,
}

impl Writer<'_> {
    fn start(&self, routine: Routine) -> Label {
        self.starts[usize::from(routine.number())]
    }

    fn labels<const N: usize>(&mut self) -> [Label; N] {
        [(); N].map(|()| self.asm.label())
    }

    fn ret(&mut self) {
        self.asm.jr(LINK);
    }

    fn routine(&mut self, routine: Routine) {
        self.asm.bind(self.start(routine));
        match routine {
            Routine::Enter => self.enter(),
            Routine::Exit => self.exit(),
            Routine::Step => self.step(),
            Routine::Interpret => self.interpret(),
            Routine::Compute => self.compute(),
            Routine::Line => self.copy(false),
            Routine::Copy => self.copy(true),
            Routine::Header => self.header(),
            Routine::Fits => self.fits(),
            Routine::Barrier => self.barrier(),
            Routine::Element(size) | Routine::ElementToStore(size) | Routine::Window(size) => {
                self.element(routine, size.into())
            }
            Routine::Slot => self.slot(),
            Routine::Soil(size) => self.soil(size.into(), Self::ret),
            Routine::Order(precision) => self.order(precision),
            Routine::Arithmetic(Opcode::DoubleSub) => self.subtract_doubles(),
            Routine::Arithmetic(Opcode::DoubleAdd) => self.add_doubles(),
            Routine::Arithmetic(Opcode::DoubleMul) => self.multiply_doubles(),
            Routine::Arithmetic(Opcode::IntToDouble) => self.int_to_double(),
            Routine::Arithmetic(Opcode::DoubleToInt) => self.double_to_int(),
            Routine::Arithmetic(Opcode::LongDivImm) => self.divide_by_constant(true),
            Routine::Arithmetic(Opcode::LongRemImm) => self.divide_by_constant(false),
            Routine::Arithmetic(Opcode::BitCount) => self.count_ones(),
            Routine::Arithmetic(zeros) => self.count_zeros(zeros == Opcode::LeadingZeros),
            Routine::CopyBytes => self.copy_bytes(),
        }
    }
}
