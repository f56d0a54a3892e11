package rookery.sync;

import java.util.Collection;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Where threads wait, to be woken all at once, and can be listed meanwhile. A waiter approaches, checks its
 * condition once more, and then awaits. Opening a gate that nobody has approached costs one read.
 */
public final class Gate {
    /** Odd if a thread has approached since the last opening. */
    private final Word openings = new Word();
    private final AtomicReference<Waiter> newest = new AtomicReference<>();

    private static final class Waiter {
        /** Null once it has left. */
        volatile Thread thread = Thread.currentThread();
        /** Itself, until it is linked. */
        volatile Waiter older = this;
    }

    /** Returns the ticket for {@link #await}. */
    public int approach() {
        int ticket = openings.value;
        return (ticket & 1) != 0 ? ticket : openings.or(1) | 1;
    }

    /** Blocks as {@link Word#await} does, and tells whether the gate has opened since the ticket. */
    public boolean await(int ticket, long deadline) {
        Waiter waiter = new Waiter();
        Waiter older = newest.getAndSet(waiter);
        // Threads that keep timing out must not lengthen the list.
        while (older != null && older.thread == null) {
            older = older.older;
        }
        waiter.older = older;
        openings.await(ticket, deadline);
        waiter.thread = null;
        return openings.value != ticket;
    }

    public void open() {
        if ((openings.value & 1) != 0) {
            newest.set(null);
            openings.add(1);
            openings.wakeAll();
        }
    }

    public void addWaitersTo(Collection<Thread> threads) {
        for (Waiter waiter = newest.get(); waiter != null; waiter = waiter.older) {
            while (waiter.older == waiter) {
                Thread.yield();
            }
            Thread thread = waiter.thread;
            if (thread != null) {
                threads.add(thread);
            }
        }
    }
}
