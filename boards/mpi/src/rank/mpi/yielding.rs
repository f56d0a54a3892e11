//! Making and freeing windows have only blocking forms, which spin. With more ranks than processors
//! each of their many steps would take a time slice of every rank. So a timer makes the caller nap meanwhile.

use std::mem::zeroed;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

const fn microseconds(count: i64) -> libc::timespec {
    libc::timespec { tv_sec: 0, tv_nsec: 1000 * count }
}

/// It rings once, so that a slow signal, as under a debugger, still leaves time for work.
const TURN: libc::itimerspec = libc::itimerspec { it_interval: microseconds(0), it_value: microseconds(200) };
const NAP: libc::timespec = microseconds(300);

static TIMER: AtomicPtr<libc::c_void> = AtomicPtr::new(null_mut());

extern "C" fn give_way(_: libc::c_int) {
    // SAFETY: both calls may be made in a handler, and the interrupted code gets its `errno` back.
    unsafe {
        let errno = *libc::__errno_location();
        libc::nanosleep(&NAP, null_mut());
        libc::timer_settime(TIMER.load(Ordering::Relaxed), 0, &TURN, null_mut());
        *libc::__errno_location() = errno;
    }
}

/// Without a timer it only takes longer.
pub fn yielding<T>(call: impl FnOnce() -> T) -> T {
    // SAFETY: zeros are the defaults of both structures, the pointers are valid, and no MPI uses this signal.
    let has_timer = unsafe {
        let (mut action, mut event): (libc::sigaction, libc::sigevent) = (zeroed(), zeroed());
        (action.sa_sigaction, action.sa_flags) = (give_way as extern "C" fn(_) as usize, libc::SA_RESTART);
        (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_THREAD_ID, libc::SIGURG);
        event.sigev_notify_thread_id = libc::gettid();
        libc::sigaction(libc::SIGURG, &action, null_mut()) == 0
            && libc::timer_create(libc::CLOCK_MONOTONIC, &mut event, TIMER.as_ptr()) == 0
            && libc::timer_settime(TIMER.load(Ordering::Relaxed), 0, &TURN, null_mut()) == 0
    };
    let result = call();
    if has_timer {
        // SAFETY: it was made above.
        unsafe { libc::timer_delete(TIMER.load(Ordering::Relaxed)) };
    }
    result
}
