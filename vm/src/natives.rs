//! The natives of `rookery_abi::natives`. Java has checked their arguments.

use crate::header::Shape;
use crate::interpreter::{Arguments, Raise, Then};
use crate::{Worker, math};
use rookery_abi::access::Kind;
use rookery_abi::message::FOREVER;
use rookery_abi::natives::Native;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_kernel::{Board, Input, Stream};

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

impl<B: Board> Worker<B> {
    #[inline(always)]
    pub(crate) fn call_native(
        &mut self,
        native: Native,
        arguments: Arguments,
        dst: u16,
    ) -> Result<Then, Raise> {
        match self.run_native(native, arguments, dst)? {
            Outcome::Nothing => {}
            Outcome::Word(word) => self.frame().set(dst, word),
            Outcome::Long(long) => self.frame().set(dst, long),
            Outcome::Then(then) => return Ok(then),
        }
        Ok(Then::Next)
    }

    #[inline(always)]
    fn run_native(&mut self, native: Native, args: Arguments, dst: u16) -> Result<Outcome, Raise> {
        use Outcome::{Long, Nothing, Word};
        let (program, thread) = (self.program, self.thread);
        let double = |at| f64::from_bits(args.long(at) as u64);
        Ok(match native {
            Native::ProgramInt | Native::ProgramRef => Word(program.word(args.word(0))),
            Native::IsSubtype => {
                Word(program.select(args.word(0), program.class(args.word(1)).selector).is_some().into())
            }
            Native::NewInstance => Word(self.new_object(Shape::instance(args.word(0)))?.0),
            Native::NewArray => Word(self.new_array(args.word(0), args.word(1))?.0),
            Native::CloneInstance => Word(self.clone_instance(args.reference(0))?.0),
            Native::CopyBytes => {
                let (from, to) = ((args.reference(0), args.word(1)), (args.reference(2), args.word(3)));
                self.copy_elements(from, to, args.word(4))?;
                Nothing
            }
            Native::IdentityHash => Word(args.reference(0).scramble() >> 1),
            Native::StaticsOf => Word(self.statics_of(program.class(args.word(0))).0),
            Native::InitializerId | Native::CurrentThread => Word(thread.id.get().0),
            Native::InitializerDone => {
                thread.initializing.set(0);
                Nothing
            }
            Native::Backtrace => Word(self.backtrace(args.reference(0))?),
            Native::PositionOf => Word(program.position_at(args.word(0))),

            Native::SetCurrentThread => {
                thread.id.set(args.reference(0));
                self.escape(args.reference(0))?;
                self.record_start(args.reference(0), false);
                Nothing
            }
            Native::Spawn => {
                Word(self.spawn(args.reference(0), args.flag(1)).err().map_or(0, |shortage| shortage as u32))
            }
            Native::SizeStack => {
                thread.allowance.set(crate::threads::allowance(args.word(0)));
                Nothing
            }
            Native::AwaitLastThread => Outcome::Then(self.await_last_thread()),
            Native::Yield => Outcome::Then(Then::Yield),
            Native::Wait => {
                Outcome::Then(self.wait_on(args.reference(0), self.timeout(args.long(1)), dst)?)
            }
            Native::Notify => Word(self.notify(args.reference(0), args.flag(1)).into()),
            Native::HoldsLock => Word(self.holds(args.reference(0)).into()),
            Native::Sleep => Outcome::Then(self.sleep(self.timeout(args.long(0)), dst)),
            Native::Park => Outcome::Then(self.park(args.word(0), self.timeout(args.long(1)))),
            Native::Unpark => {
                self.unpark(args.reference(0), args.word(1));
                Nothing
            }
            Native::Interrupt => {
                self.interrupt(args.reference(0));
                Nothing
            }
            Native::ThreadState => Word(self.state_of(args.reference(0)) as u32),
            Native::Fence => {
                self.acquire();
                Nothing
            }

            Native::NanoTime => {
                Long(self.board.cycles().saturating_mul(1000) / u64::from(self.config.clock_mhz))
            }
            Native::Workers => Word(self.config.workers()),
            Native::Core => Word(self.core),
            Native::Seed => Long(self.config.seed),
            Native::Write => {
                self.write_console(args.word(0), args.reference(1), args.word(2), args.word(3));
                Nothing
            }
            Native::Read => Word(self.read_console(args.reference(0), args.word(1), args.word(2))? as u32),
            Native::ArgumentByte => {
                Word(self.board.arguments().get(args.word(0) as usize).map_or(!0, |&byte| byte.into()))
            }
            Native::Halt => {
                self.end_turn(true);
                self.board.exit(args.word(0) as u8)
            }
            Native::ReportOutOfMemory => {
                self.board.report(rookery_abi::message::event::Event::OutOfMemory {});
                Nothing
            }
            Native::Collect => {
                self.collect_globally(false);
                // The thread that enqueues cleared references goes first.
                Outcome::Then(Then::Yield)
            }
            Native::TotalMemory => Long(self.total_memory()),
            Native::FreeMemory => Long(self.free_memory()),

            Native::Sin => self.calculate(math::sin(double(0))),
            Native::Cos => self.calculate(math::cos(double(0))),
            Native::Tan => self.calculate(math::tan(double(0))),
            Native::Exp => self.calculate(math::exp(double(0))),
            Native::Log => self.calculate(math::log(double(0))),
            Native::Log10 => self.calculate(math::log10(double(0))),
            Native::Pow => self.calculate(math::pow(double(0), double(2))),
        })
    }

    fn calculate(&mut self, result: f64) -> Outcome {
        self.spend(MATH_INSTRUCTIONS);
        Outcome::Long(result.to_bits())
    }

    /// In cycles, rounded up.
    fn timeout(&self, nanos: i64) -> u64 {
        u64::try_from(nanos)
            .map_or(FOREVER, |nanos| nanos.saturating_mul(self.config.clock_mhz.into()).div_ceil(1000))
    }

    #[inline(never)]
    fn backtrace(&mut self, codes: Ref) -> Result<u32, Raise> {
        let (room, mut count, mut stored) = (self.shape(codes).length, 0, Ok(()));
        self.walk_stack(self.thread, |worker, site| {
            if count < room {
                stored = worker
                    .element(codes, count, Kind::I32)
                    .and_then(|element| worker.store(element, site.into()));
            }
            count += 1;
            stored.is_ok() && count < MAX_BACKTRACE_FRAMES
        });
        stored.map(|()| count)
    }

    #[inline(never)]
    fn write_console(&mut self, stream: u32, array: Ref, offset: u32, length: u32) {
        with_buffer(length, |buffer| {
            self.read_bytes(array, ARRAY_ELEMENTS + offset, buffer);
            self.board.write(if stream == 1 { Stream::Output } else { Stream::Error }, buffer);
        });
    }

    #[inline(never)]
    fn read_console(&mut self, array: Ref, offset: u32, length: u32) -> Result<i32, Raise> {
        with_buffer(length, |buffer| match self.board.read(buffer) {
            Input::Bytes(count) => {
                self.write_bytes(array, ARRAY_ELEMENTS + offset, &buffer[..count]).map(|()| count as i32)
            }
            Input::NotYet => Ok(0),
            Input::End => Ok(-1),
        })
    }
}

fn with_buffer<T>(length: u32, work: impl FnOnce(&mut [u8]) -> T) -> T {
    let length = length as usize;
    if length <= USUAL_CONSOLE_BYTES {
        work(&mut [0; USUAL_CONSOLE_BYTES][..length])
    } else {
        work(&mut [0; MAX_CONSOLE_BYTES][..length])
    }
}
