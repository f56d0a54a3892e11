//! Calling hooks and throwing exceptions.

use super::grow::make_room;
use super::spill::refill;
use crate::coherence::Objects;
use crate::frames::{Link, Raise};
use crate::scheduler::trim_stack;
use crate::tile::Tile;
use crate::worker::Worker;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_abi::program::Handler;
use rookery_kernel::{Board, log};

/// An exception that leaves a stack of eight times this size nearly empty gives the rest back at once.
const UNTRIMMED_BYTES: u32 = 32 << 10;

/// Moves the running thread into the hook or the handler.
#[cold]
pub fn raise(worker: &mut Worker<impl Board>, cause: Raise) {
    match cause {
        Raise::Miss => unreachable!("the full tier reaches everything"),
        Raise::Throw(exception) => throw(&mut worker.objects, exception),
        Raise::Call(hook, arguments) => {
            if let Err(no_room) = call_hook(worker, hook, arguments) {
                raise(worker, no_room);
            }
        }
    }
    worker.tile().update_stack_limit();
}

fn call_hook(worker: &mut Worker<impl Board>, hook: Hook, arguments: [u32; 2]) -> Result<(), Raise> {
    let Tile { thread, program, .. } = *worker.tile();
    let (code, own_bytes) =
        (program.header().hooks[hook as usize], program.method_at(thread.code.get()).frame_bytes);
    make_room(worker, own_bytes + program.frame_bytes(code))?;
    thread.frame.update(|frame| frame + own_bytes);
    let frame = worker.tile().frame();
    frame.set_link(Link { code: thread.code.replace(code), frame: own_bytes as u16, dst: Link::AGAIN });
    // Even a frame without registers has room for these, where its own link would go.
    frame.set(0, arguments);
    Ok(())
}

fn throw(objects: &mut Objects<impl Board>, exception: Ref) {
    let (class, Objects { tile, heap, .. }) = (objects.shape(exception).class, objects);
    let thread = tile.thread;
    log!(tile.board, Trace, "exception {:#x} thrown at {:#x}", exception.0, thread.code.get());
    thread.exhaustion.set(Ref::NULL);
    while !catch(tile, exception, class) {
        if refill(tile).is_none() {
            return abandon_thread(tile, class);
        }
    }
    if thread.stack.get().bytes > 8 * thread.frame.get().max(UNTRIMMED_BYTES) {
        trim_stack(tile, heap, thread);
    }
}

/// Moves to a handler in the frames that are not spilled, if there is one.
fn catch(tile: &mut Tile<impl Board>, exception: Ref, class: u32) -> bool {
    let Tile { thread, program, memory, .. } = *tile;
    for (frame, site) in thread.frames(memory) {
        tile.spend(150);
        let catches = |handler: &&Handler| {
            (handler.start..handler.end).contains(&site)
                && (handler.selector == 0 || program.select(class, handler.selector).is_some())
        };
        if let Some(handler) = program.table(program.method_at(site).handlers).iter().find(catches) {
            thread.code.set(handler.code);
            thread.frame.set(frame);
            tile.frame().set(handler.register as u16, exception.0);
            return true;
        }
    }
    false
}

/// The runtime itself had no room to handle the error. The thread ends, and with the main one, the program.
fn abandon_thread(tile: &mut Tile<impl Board>, class: u32) {
    let (thread, header) = (tile.thread, tile.program.header());
    log!(tile.board, Error, "thread {:#x} ends with an error of class {:#x}", thread.id.get().0, class);
    let (frame, site) = thread.frames(tile.memory).last().expect("a thread has a frame");
    if tile.program.method_at(site).code == header.hooks[Hook::Main as usize] {
        tile.board.exit(1);
    }
    thread.frame.set(frame);
    thread.code.set(header.end_thread);
}
