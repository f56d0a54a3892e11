package java.util.concurrent.locks;

import java.util.Collection;
import rookery.link.Inline;
import rookery.sync.Deadline;
import rookery.sync.Gate;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;

/**
 * A read-write lock that a reader enters and leaves with one addition each. A reader that finds a writer there
 * takes its addition back. Writers, conditions and a fair lock's readers wait in the JDK's queue.
 *
 * <p>An unfair lock that has seen a crowd counts readers in stripes too. A reader adds to its stripe and then looks
 * for a writer; a writer sets its bit and then looks at the stripes. So one of them sees the other, and withdraws.
 */
@SuppressWarnings("serial")
abstract class ReadWriteSync extends ReentrantReadWriteLock.Sync {
    private static final int WRITER = 1;
    private static final int READER = 2;
    private static final int MOST_HOLDS = 65_535;
    /** The queue's own state, always. A condition passes it to release, and then to acquire, all of a thread's holds. */
    private static final int EVERYTHING = -1;
    /** What to pass to {@code releaseShared} only to wake the head of the queue. */
    private static final int NOTHING = 0;
    private static final int CROWD = 12;

    /** Stands for this lock in a thread's {@link Holds}, where the lock itself would cease to be private. */
    private final Object key = new Object();
    /** The read locks times {@code READER}, plus {@code WRITER}. */
    private volatile int holders;
    /** How often the writer has locked again. */
    private int reentries;
    /** Set once, under a read lock, so every later writer sees it. */
    private ReaderCounts stripes;

    ReadWriteSync() {
        setState(EVERYTHING);
    }

    /** A stream holds the counts of holds, though a lock that is read back is free. */
    final Object writeReplace() {
        ReentrantReadWriteLock.Sync form =
                this instanceof Fair ? new ReentrantReadWriteLock.FairSync() : new ReentrantReadWriteLock.NonfairSync();
        form.setState(readLocks() << 16 | writeLocks());
        return form;
    }

    /** Whether a thread that holds nothing must let queued ones go first. */
    abstract boolean readerDefers();

    abstract boolean writerDefers();

    abstract void read();

    abstract boolean readBy(long deadline) throws InterruptedException;

    /** Called when a writer has unlocked or given up. */
    void writerLeft() {}

    Collection<Thread> withUnqueuedReaders(Collection<Thread> threads) {
        return threads;
    }

    @Inline
    private static int offset() {
        return Intrinsics.fieldOffset("java/util/concurrent/locks/ReadWriteSync", "holders");
    }

    @Inline
    private int add(int amount) {
        return Intrinsics.accessInt(Abi.ADD, Abi.I32, this, offset(), amount, 0);
    }

    private static Error tooManyHolds() {
        return new Error("Maximum lock count exceeded");
    }

    final boolean tryRead(boolean barges) {
        Holds holds = Holds.ofCurrentThread();
        int reads = holds.reads(key);
        if (reads == 0 && !barges && readerDefers() && !isHeldExclusively()) {
            return false;
        }
        // This may run out of memory, so it comes first.
        holds.setReads(key, reads + 1);
        ReaderCounts counts = stripes;
        if (counts != null && reads == 0 && holds.isFirst(key) && !isHeldExclusively()) {
            return tryReadInStripe(holds, counts);
        }
        int before = add(READER);
        boolean excluded = (before & WRITER) != 0 && reads == 0 && !isHeldExclusively();
        if (!excluded && before < MOST_HOLDS * READER) {
            if (counts == null && before / READER - reads >= CROWD && (before & WRITER) == 0) {
                spread();
            }
            return true;
        }
        holds.setReads(key, reads);
        releaseShared(1);
        if (excluded) {
            return false;
        }
        throw tooManyHolds();
    }

    private void spread() {
        if (this instanceof Unfair) {
            synchronized (this) {
                try {
                    if (stripes == null) {
                        stripes = new ReaderCounts();
                    }
                } catch (OutOfMemoryError noRoom) {
                    // One count will do, and the caller holds the lock by now.
                }
            }
        }
    }

    private boolean tryReadInStripe(Holds holds, ReaderCounts counts) {
        counts.add(holds.stripe, 1);
        holds.firstCounts = counts;
        if (!isWriteLocked()) {
            return true;
        }
        endRead();
        return false;
    }

    final void endRead() {
        Holds holds = Holds.ofCurrentThread();
        int reads = holds.reads(key);
        if (reads == 0) {
            throw new IllegalMonitorStateException("attempt to unlock read lock, not locked by current thread");
        }
        ReaderCounts counts = reads == 1 && holds.isFirst(key) ? holds.firstCounts : null;
        holds.setReads(key, reads - 1);
        if (counts == null) {
            releaseShared(1);
            return;
        }
        holds.firstCounts = null;
        if (counts.add(holds.stripe, -1) == 0) {
            releaseShared(NOTHING);
        }
    }

    /** It looks first, since taking an addition back would wake the head of the queue, which may be this thread. */
    @Override
    protected final int tryAcquireShared(int unused) {
        return (!isWriteLocked() || isHeldExclusively()) && tryRead(false) ? 1 : -1;
    }

    @Override
    protected final boolean tryReleaseShared(int what) {
        return what == NOTHING || add(-READER) == READER;
    }

    final boolean tryWrite(boolean barges) {
        if (!isHeldExclusively()) {
            return (barges || !writerDefers()) && tryOwn(WRITER);
        }
        if (reentries + 1 == MOST_HOLDS) {
            throw tooManyHolds();
        }
        reentries++;
        return true;
    }

    @Inline
    private int stripedReaders(int enough) {
        ReaderCounts counts = stripes;
        return counts == null ? 0 : counts.sumUpTo(enough);
    }

    private boolean tryOwn(int holds) {
        if (stripedReaders(1) > 0 || Intrinsics.accessInt(Abi.COMPARE_AND_SET, Abi.I32, this, offset(), holds, 0) == 0) {
            return false;
        }
        if (stripedReaders(1) > 0) {
            // Others may have seen the bit and gone to sleep.
            add(-holds);
            writerLeft();
            releaseShared(NOTHING);
            return false;
        }
        setExclusiveOwnerThread(Thread.currentThread());
        return true;
    }

    final boolean writeBy(long deadline) throws InterruptedException {
        boolean locked = false;
        try {
            if (deadline == Deadline.NEVER) {
                acquireInterruptibly(1);
                locked = true;
            } else {
                locked = tryAcquireNanos(1, deadline - System.nanoTime());
            }
            return locked;
        } finally {
            if (!locked) {
                writerLeft();
            }
        }
    }

    @Override
    protected final boolean tryAcquire(int what) {
        if (what != EVERYTHING) {
            return tryWrite(false);
        }
        Holds holds = Holds.ofCurrentThread();
        if (holders != 0 || writerDefers() || !tryOwn(WRITER + holds.reads(key) * READER)) {
            return false;
        }
        reentries = holds.suspendedWrites - 1;
        return true;
    }

    @Override
    protected final boolean tryRelease(int what) {
        if (!isHeldExclusively()) {
            throw new IllegalMonitorStateException();
        }
        int released = WRITER;
        if (what == EVERYTHING) {
            Holds holds = Holds.ofCurrentThread();
            holds.suspendedWrites = reentries + 1;
            released += holds.reads(key) * READER;
            reentries = 0;
        } else if (reentries > 0) {
            reentries--;
            return false;
        }
        setExclusiveOwnerThread(null);
        add(-released);
        writerLeft();
        return true;
    }

    @Override
    protected final boolean isHeldExclusively() {
        return getExclusiveOwnerThread() == Thread.currentThread();
    }

    final boolean isWriteLocked() {
        return (holders & WRITER) != 0;
    }

    final Thread writer() {
        return isWriteLocked() ? getExclusiveOwnerThread() : null;
    }

    final int writeLocks() {
        return isWriteLocked() ? reentries + 1 : 0;
    }

    final int ownWriteLocks() {
        return isHeldExclusively() ? reentries + 1 : 0;
    }

    final int ownReadLocks() {
        return Holds.ofCurrentThread().reads(key);
    }

    final int readLocks() {
        // Beside a writer, any count but its own is about to be taken back.
        return isHeldExclusively() ? ownReadLocks() : holders / READER + stripedReaders(Integer.MAX_VALUE);
    }

    final Collection<Thread> waiters() {
        return withUnqueuedReaders(getQueuedThreads());
    }

    static final class Fair extends ReadWriteSync {
        @Override
        boolean readerDefers() {
            return hasQueuedPredecessors();
        }

        @Override
        boolean writerDefers() {
            return hasQueuedPredecessors();
        }

        @Override
        void read() {
            acquireShared(1);
        }

        @Override
        boolean readBy(long deadline) throws InterruptedException {
            if (deadline != Deadline.NEVER) {
                return tryAcquireSharedNanos(1, deadline - System.nanoTime());
            }
            acquireSharedInterruptibly(1);
            return true;
        }
    }

    /** Readers wait at a gate instead of in the queue, and all try again whenever a writer leaves. */
    static final class Unfair extends ReadWriteSync {
        private final Gate gate = new Gate();

        @Override
        boolean readerDefers() {
            return apparentlyFirstQueuedIsExclusive();
        }

        @Override
        boolean writerDefers() {
            return false;
        }

        @Override
        void read() {
            if (!tryRead(false)) {
                boolean interrupted = false;
                while (!awaitRead(Deadline.NEVER)) {
                    interrupted |= Thread.interrupted();
                }
                if (interrupted) {
                    Thread.restoreInterrupt();
                }
            }
        }

        @Override
        boolean readBy(long deadline) throws InterruptedException {
            if (!Thread.interrupted()) {
                do {
                    if (tryRead(false) || !Deadline.hasPassed(deadline) && awaitRead(deadline)) {
                        return true;
                    }
                    if (Thread.interrupted()) {
                        throw new InterruptedException();
                    }
                } while (!Deadline.hasPassed(deadline));
                return false;
            }
            throw new InterruptedException();
        }

        /** Waits once. A reader that has seen one writer leave does not defer to the next. */
        private boolean awaitRead(long deadline) {
            int ticket = gate.approach();
            if (!isWriteLocked() && tryRead(false)) {
                return true;
            }
            // A thread dump finds the writer through the blocker.
            LockSupport.setCurrentBlocker(this);
            boolean opened = gate.await(ticket, deadline);
            LockSupport.setCurrentBlocker(null);
            return opened && !isWriteLocked() && tryRead(true);
        }

        @Override
        void writerLeft() {
            gate.open();
        }

        @Override
        Collection<Thread> withUnqueuedReaders(Collection<Thread> threads) {
            gate.addWaitersTo(threads);
            return threads;
        }
    }
}
