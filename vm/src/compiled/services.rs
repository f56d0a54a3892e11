//! The functions that machine code calls.

use super::context::{context, lent_worker};
use super::exits::stand_at;
use crate::coherence::Objects;
use crate::frames::Frame;
use crate::interpreter::Computation;
use crate::math;
use rookery_abi::compiled::{Context, FUEL_SHIFT, FUNCTIONS, Service};
use rookery_abi::isa::layout;
use rookery_abi::object::{ARRAY_LENGTH, CLASS, Ref};
use rookery_kernel::Board;

pub fn register<B: Board>(context: &mut Context) {
    macro_rules! services {
        ($($name:ident)*) => {
            $(context.services[Service::$name as usize] = serve::<B, { Service::$name as u8 }> as *const () as u32;)*
        };
    }
    macro_rules! computations {
        ($($name:ident)*) => { [$(compute::<layout::$name> as *const ()),*] };
    }
    macro_rules! functions {
        ($($number:literal)*) => { [$(evaluate::<$number> as *const ()),*] };
    }
    services!(Copy Header Element Open Barrier Slot);
    let functions: [_; FUNCTIONS.len()] = functions!(0 1 2 3 4 5 6);
    let all = rookery_abi::computed_instructions!(computations).into_iter().chain(functions);
    context.computations.iter_mut().zip(all).for_each(|(word, function)| *word = function as u32);
}

extern "C" fn evaluate<const NUMBER: usize>(a: f64, b: f64) -> f64 {
    math::evaluate(FUNCTIONS[NUMBER], a, || b)
}

/// Machine code has ruled out what would throw.
extern "C" fn compute<I: Computation>(a: u32, b: u32, c: u32, d: u32) -> u64 {
    let [low, high] = I::compute([a, b, c, d]).unwrap_or_default();
    u64::from(low) | u64::from(high) << 32
}

/// Returns the service's word, and above it the fuel, which an observer may have changed.
extern "C" fn serve<B: Board, const SERVICE: u8>(
    a: u32,
    b: u32,
    c: u32,
    exit: u32,
    frame: *mut u8,
    fuel: i32,
) -> u64 {
    let objects = &mut lent_worker::<B>().objects;
    // A profile may look at the stack during a fetch.
    stand_at(&objects.tile, exit, Frame(frame));
    objects.tile.burn_down_to(fuel >> FUEL_SHIFT);

    let generation = objects.cache().generation();
    let word = perform(objects, const { Service::from_repr(SERVICE).unwrap() }, [a, b, c], generation);
    context().lines.multiplier = objects.cache().multiplier();
    let is_valid = objects.cache().generation() == generation && !objects.observer.runs_in_full();
    let fuel = objects.tile.fuel << FUEL_SHIFT | fuel & ((1 << FUEL_SHIFT) - 1);
    u64::from(word.filter(|_| is_valid).unwrap_or(0)) | u64::from(fuel as u32) << 32
}

#[inline(always)]
fn perform(
    objects: &mut Objects<impl Board>,
    service: Service,
    [a, b, c]: [u32; 3],
    generation: [u32; 2],
) -> Option<u32> {
    let memory = objects.tile.memory;
    let offset_of = |pointer: u32| pointer - memory.address(0);
    let is_done = match service {
        Service::Copy => return Some(memory.address(objects.copy_of(Ref(a), b))),
        Service::Header => {
            let shape = objects.shape(Ref(a));
            let header = &mut context().header;
            (header[CLASS as usize / 4], header[ARRAY_LENGTH as usize / 4]) = (shape.class, shape.length);
            true
        }
        Service::Element => objects.run_around(Ref(a), b, c).map(|run| context().run = run).is_some(),
        Service::Open => objects.open(offset_of(a)),
        Service::Barrier => objects.admit_reference_at(offset_of(a), Ref(b)),
        Service::Slot => {
            return objects.slot_for(Ref(a), b, Ref(c), generation).map(|slot| memory.address(slot));
        }
    };
    is_done.then_some(1)
}
