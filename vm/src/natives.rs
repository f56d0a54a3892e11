//! The natives of `rookery_abi::natives`. Java has checked their arguments.

use crate::allocation::{free_memory, new_array, new_object, total_memory};
use crate::base::header::Shape;
use crate::coherence::{ListFields, Objects, statics_of};
use crate::collection::collect_globally;
use crate::frames::{Arguments, Raise, Then, allowance};
use crate::math;
use crate::observe::Trace;
use crate::threads::{blocking, lifecycle, monitors, suspension};
use crate::tile::Tile;
use crate::worker::Worker;
use rookery_abi::access::Kind;
use rookery_abi::files::{Heading, RESULT_BYTES};
use rookery_abi::message::event::Event;
use rookery_abi::message::{FOREVER, Variable};
use rookery_abi::natives::Native;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_kernel::{Board, Input, Paper, Stream};

const MAX_CONSOLE_BYTES: usize = 4096;
/// Most console transfers fit a buffer of this size, which is quicker to clear.
const USUAL_CONSOLE_BYTES: usize = 128;
/// A trace has 1,024, after those that made the exception are left out.
const MAX_BACKTRACE_FRAMES: u32 = 1024 + 32;
/// Roughly what a function of `Math` takes.
const MATH_INSTRUCTIONS: u32 = 700;

/// What a native gives back.
enum Outcome {
    Nothing,
    Word(u32),
    Long(u64),
    /// It has dealt with its result itself.
    Then(Then),
}

#[inline(always)]
pub fn call_native(
    worker: &mut Worker<impl Board>,
    native: Native,
    arguments: Arguments,
    dst: u16,
) -> Result<Then, Raise> {
    match run_native(worker, native, arguments, dst)? {
        Outcome::Nothing => {}
        Outcome::Word(word) => worker.tile().frame().set(dst, word),
        Outcome::Long(long) => worker.tile().frame().set(dst, long),
        Outcome::Then(then) => return Ok(then),
    }
    Ok(Then::Next)
}

#[inline(always)]
fn run_native(
    worker: &mut Worker<impl Board>,
    native: Native,
    args: Arguments,
    dst: u16,
) -> Result<Outcome, Raise> {
    use Outcome::{Long, Nothing, Word};
    let objects = &mut worker.objects;
    let Tile { program, thread, .. } = objects.tile;
    let double = |at| f64::from_bits(args.long(at) as u64);
    Ok(match native {
        Native::ProgramInt | Native::ProgramRef => Word(program.word(args.word(0))),
        Native::IsSubtype => {
            Word(program.select(args.word(0), program.class(args.word(1)).selector).is_some().into())
        }
        Native::NewInstance => Word(new_object(worker, Shape::instance(args.word(0)))?.0),
        Native::NewArray => Word(new_array(worker, args.word(0), args.word(1))?.0),
        Native::CloneInstance => {
            let shape = objects.shape(args.reference(0));
            let copy = new_object(worker, shape)?;
            worker.objects.copy_fields(args.reference(0), copy)?;
            Word(copy.0)
        }
        Native::CopyBytes => {
            let (from, to) = ((args.reference(0), args.word(1)), (args.reference(2), args.word(3)));
            objects.copy_elements(from, to, args.word(4))?;
            Nothing
        }
        Native::CopyLists => {
            let fields = ListFields { link: args.word(4), index: args.word(5), original: args.word(6) };
            Word(objects.copy_lists(args.reference(0), args.word(1)..args.word(2), args.reference(3), fields))
        }
        Native::IdentityHash => Word(args.reference(0).scramble() >> 1),
        Native::StaticsOf => Word(statics_of(&objects.tile, program.class(args.word(0))).0),
        Native::InitializerId | Native::CurrentThread => Word(thread.id.get().0),
        Native::InitializerDone => {
            thread.initializing.set(0);
            Nothing
        }
        Native::Backtrace => Word(backtrace(objects, args.reference(0))?),
        Native::BacktraceOf => {
            Word(crate::threads::traces::backtrace_of(worker, args.reference(0), args.reference(1)).into())
        }
        Native::PositionOf => Word(program.position_at(args.word(0))),

        Native::SetCurrentThread => {
            thread.id.set(args.reference(0));
            objects.escape(args.reference(0))?;
            Trace(&mut objects.tile).start(args.reference(0), false);
            Nothing
        }
        Native::Spawn => Word(
            lifecycle::spawn(worker, args.reference(0), args.flag(1))
                .err()
                .map_or(0, |shortage| shortage as u32),
        ),
        Native::SizeStack => {
            thread.allowance.set(allowance(args.word(0)));
            Nothing
        }
        Native::AwaitLastThread => Outcome::Then(blocking::await_last_thread(objects)),
        Native::Yield => Outcome::Then(Then::Yield),
        Native::Wait => Outcome::Then(monitors::wait(
            objects,
            args.reference(0),
            timeout(&objects.tile, args.long(1)),
            dst,
        )?),
        Native::Notify => Word(monitors::notify(objects, args.reference(0), args.flag(1)).into()),
        Native::HoldsLock => Word(monitors::holds(&objects.tile, args.reference(0)).into()),
        Native::Sleep => Outcome::Then(blocking::sleep(objects, timeout(&objects.tile, args.long(0)), dst)),
        Native::Park => {
            Outcome::Then(blocking::park(objects, args.word(0), timeout(&objects.tile, args.long(1))))
        }
        Native::Unpark => {
            blocking::unpark(objects, args.reference(0), args.word(1));
            Nothing
        }
        Native::AwaitWord => {
            let (word, timeout) = (int_at(objects, args), timeout(&objects.tile, args.long(3)));
            Outcome::Then(blocking::await_word(objects, word, args.word(2), timeout)?)
        }
        Native::WakeWord => {
            let word = int_at(objects, args);
            blocking::wake_word(objects, word, args.word(2));
            Nothing
        }
        Native::Anchor => Word(suspension::anchor(&objects.tile, args.flag(0))),
        Native::Suspend => {
            let timeout = timeout(&objects.tile, args.long(0));
            Outcome::Then(suspension::suspend(objects, timeout, args.flag(1), dst))
        }
        Native::Resume => {
            suspension::resume_at(worker, args.word(0));
            Nothing
        }
        Native::ExpectInterrupts => {
            blocking::expect_interrupts(objects, args.reference(0));
            Nothing
        }
        Native::Interrupt => {
            blocking::interrupt(objects, args.reference(0));
            Nothing
        }
        Native::ThreadState => Word(blocking::state_of(objects, args.reference(0)) as u32),
        Native::Fence => {
            objects.tile.begin_era();
            objects.acquire();
            Nothing
        }

        Native::Era => Word(objects.era_for(args.reference(0))),
        Native::NanoTime => {
            Long(objects.tile.board.cycles().saturating_mul(1000) / u64::from(objects.tile.config.clock_mhz))
        }
        Native::Workers => Word(objects.tile.config.workers()),
        Native::Core => Word(objects.tile.core),
        Native::Seed => Long(objects.tile.config.seed),
        Native::Write => {
            write_console(objects, args.word(0), args.reference(1), args.word(2), args.word(3));
            Nothing
        }
        Native::Read => Word(read_console(objects, args.reference(0), args.word(1), args.word(2))? as u32),
        Native::AskHost => Long(ask_host(objects, args)? as u64),
        Native::ArgumentByte => {
            Word(objects.tile.board.arguments().get(args.word(0) as usize).map_or(!0, |&byte| byte.into()))
        }
        Native::Halt => {
            objects.observer.end_last_turn(&mut objects.tile);
            objects.tile.board.exit(args.word(0) as u8)
        }
        Native::ReportOutOfMemory => {
            objects.tile.board.report(Event::OutOfMemory {});
            Nothing
        }
        Native::Collect => {
            collect_globally(worker, false);
            // The thread that enqueues cleared references goes first.
            Outcome::Then(Then::Yield)
        }
        Native::TotalMemory => Long(total_memory(objects)),
        Native::FreeMemory => Long(free_memory(objects)),

        Native::Sin | Native::Cos | Native::Tan | Native::Exp | Native::Log | Native::Log10 | Native::Pow => {
            objects.tile.spend(MATH_INSTRUCTIONS);
            Long(math::evaluate(native, double(0), || double(2)).to_bits())
        }
    })
}

/// The int that the first two arguments name.
fn int_at(objects: &mut Objects<impl Board>, args: Arguments) -> Variable {
    let (object, offset) = (args.reference(0), args.word(1));
    let shape = objects.shape(object);
    objects.variable_at(Variable { object, offset, kind: Kind::I32 }, shape)
}

/// In cycles, rounded up.
fn timeout<B>(tile: &Tile<B>, nanos: i64) -> u64 {
    u64::try_from(nanos)
        .map_or(FOREVER, |nanos| nanos.saturating_mul(tile.config.clock_mhz.into()).div_ceil(1000))
}

#[inline(never)]
fn backtrace(objects: &mut Objects<impl Board>, codes: Ref) -> Result<u32, Raise> {
    let (room, mut count) = (objects.shape(codes).length, 0);
    let mut sites = objects.tile.sites(objects.tile.thread);
    while count < MAX_BACKTRACE_FRAMES
        && let Some(site) = sites.next(&mut objects.tile)
    {
        if count < room {
            let element = objects.element(codes, count, Kind::I32)?;
            objects.write(element, site.into())?;
        }
        count += 1;
    }
    Ok(count)
}

#[inline(never)]
fn write_console(objects: &mut Objects<impl Board>, stream: u32, array: Ref, offset: u32, length: u32) {
    with_buffer(length, |buffer| {
        objects.read_bytes(array, ARRAY_ELEMENTS + offset, buffer);
        objects.tile.board.write(if stream == 1 { Stream::Output } else { Stream::Error }, buffer);
    });
}

#[inline(never)]
fn read_console(
    objects: &mut Objects<impl Board>,
    array: Ref,
    offset: u32,
    length: u32,
) -> Result<i32, Raise> {
    with_buffer(length, |buffer| match objects.tile.board.read(buffer) {
        Input::Bytes(count) => {
            objects.write_bytes(array, ARRAY_ELEMENTS + offset, &buffer[..count]).map(|()| count as i32)
        }
        Input::NotYet => Ok(0),
        Input::End => Ok(-1),
    })
}

#[inline(never)]
fn ask_host(objects: &mut Objects<impl Board>, args: Arguments) -> Result<i64, Raise> {
    let (operation, subject) = (args.word(0), args.word(1) as i32);
    let heading = Heading { operation, subject, first: args.long(2), second: args.long(4) };
    let request_bytes = size_of::<Heading>() + args.word(8) as usize;
    let room = RESULT_BYTES + args.word(11) as usize;
    // A loop that reads a file is working, though it may look at the same volatiles each time round.
    objects.tile.thread.spin.note_write();
    let mut paper = Paper::new();
    let mut letter = objects.tile.board.letter(&mut paper, request_bytes.max(room));
    let (front, sent) = letter.bytes()[..request_bytes].split_at_mut(size_of::<Heading>());
    front.copy_from_slice(bytemuck::bytes_of(&heading));
    if !sent.is_empty() {
        objects.read_bytes(args.reference(6), ARRAY_ELEMENTS + args.word(7), sent);
    }
    let reply = objects.tile.board.ask_host(letter, request_bytes, room);
    let (result, received) = reply.split_first_chunk().expect("the host replies with a result");
    if !received.is_empty() {
        objects.write_bytes(args.reference(9), ARRAY_ELEMENTS + args.word(10), received)?;
    }
    objects.tile.spend((request_bytes + reply.len()) as u32);
    Ok(i64::from_le_bytes(*result))
}

fn with_buffer<T>(length: u32, work: impl FnOnce(&mut [u8]) -> T) -> T {
    let length = length as usize;
    if length <= USUAL_CONSOLE_BYTES {
        work(&mut [0; USUAL_CONSOLE_BYTES][..length])
    } else {
        work(&mut [0; MAX_CONSOLE_BYTES][..length])
    }
}
