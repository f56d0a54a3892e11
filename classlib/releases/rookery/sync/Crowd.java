package rookery.sync;

import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import rookery.link.Inline;
import rookery.vm.Intrinsics;
import rookery.vm.Native;

/** Virtual threads that wait for one event. They are parked, since one manager could not hold a million waiters. */
public final class Crowd {
    /** A list for each core, since the collector would follow a single one from core to core. Made at first need. */
    private final AtomicReference<AtomicReferenceArray<Waiter>> lists = new AtomicReference<>();

    private static final class Waiter {
        /** Null once it has left. */
        volatile Thread thread = Thread.currentThread();
        /** Itself, until it is linked. */
        volatile Waiter older = this;
    }

    /** Null in a program that has no virtual threads. */
    @Inline
    public static Crowd ifNeeded() {
        return Intrinsics.release() >= 21 && Intrinsics.reaches("java/lang/VirtualThread", "run") ? new Crowd() : null;
    }

    /** Blocks until {@code event} is not 0, an interrupt or a {@link Deadline}. False for the last. */
    public boolean await(Word event, long deadline) {
        if (lists.get() == null) {
            lists.compareAndSet(null, new AtomicReferenceArray<>(Native.workers()));
        }
        Waiter waiter = new Waiter();
        Waiter older = lists.get().getAndSet(Native.core(), waiter);
        // Threads that keep timing out must not lengthen the list.
        while (deadline != Deadline.NEVER && older != null && older.thread == null) {
            older = older.older;
        }
        waiter.older = older;
        while (event.value == 0) {
            long left = deadline - Native.nanoTime();
            if (left <= 0 || Thread.currentThread().isInterrupted()) {
                waiter.thread = null;
                return left > 0;
            }
            if (deadline == Deadline.NEVER) {
                LockSupport.park(this);
            } else {
                LockSupport.parkNanos(this, left);
            }
        }
        return true;
    }

    /** Follows the event. */
    public void release() {
        AtomicReferenceArray<Waiter> newest = lists.get();
        for (int core = 0; newest != null && core < newest.length(); core++) {
            for (Waiter waiter = newest.getAndSet(core, null); waiter != null; waiter = waiter.older) {
                while (waiter.older == waiter) {
                    Thread.yield();
                }
                LockSupport.unpark(waiter.thread);
            }
        }
    }
}
