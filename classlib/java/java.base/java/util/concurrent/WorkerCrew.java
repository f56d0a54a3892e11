package java.util.concurrent;

import java.util.function.Predicate;
import jdk.internal.misc.Unsafe;
import rookery.link.Inline;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;
import rookery.vm.Native;

/**
 * Starts, counts, wakes and stops a pool's workers.
 *
 * <p>Idle workers sleep in the order of their tickets, each on a bell of its own. Drawing a ticket and calling the
 * next are one addition each. A call that finds nobody asleep leaves the idle count negative, and the next worker to
 * draw a ticket stays awake.
 *
 * <p>While an offer stands and a worker could be woken or started, some worker is searching: whoever makes an offer,
 * ends a search with a task, blocks or leaves calls {@link #signal} if offers remain.
 */
final class WorkerCrew {
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final long CENSUS = UNSAFE.objectFieldOffset(WorkerCrew.class, "census");
    private static final long QUIESCING = UNSAFE.objectFieldOffset(WorkerCrew.class, "quiescing");
    private static final long PAST_STEALS = UNSAFE.objectFieldOffset(WorkerCrew.class, "pastSteals");
    private static final long PLACES = UNSAFE.objectFieldOffset(WorkerCrew.class, "places");
    private static final long BLOCKED = UNSAFE.objectFieldOffset(WorkerCrew.class, "blocked");
    private static final long NAMED = UNSAFE.objectFieldOffset(WorkerCrew.class, "named");
    private static final long STAGE = UNSAFE.objectFieldOffset(WorkerCrew.class, "stage");

    private static final long MEMBER = 1 << 16;
    /** Counts a call and lowers the idle count. */
    private static final long CALL = (1L << 32) - 1;
    private static final int MOST_BELLS = 1024;

    static final int SHUT_DOWN = 1;
    static final int STOPPING = 2;
    static final int TERMINATED = 4;

    /** The arguments of the pool's longest constructor that bound its threads. */
    static final class Limits {
        final int core;
        final int maximum;
        final int runnable;
        final Predicate<? super ForkJoinPool> saturate;
        final long keepAliveNanos;

        Limits(int core, int maximum, int runnable, Predicate<? super ForkJoinPool> saturate, long keepAliveNanos) {
            this.core = core;
            this.maximum = maximum;
            this.runnable = runnable;
            this.saturate = saturate;
            this.keepAliveNanos = keepAliveNanos;
        }
    }

    private final ForkJoinPool pool;
    private final int parallelism;
    private final Limits limits;
    private final int bellCount;
    /** Every other element, since neighbours would share a queue at the manager. A ring adds {@code bellCount}. */
    private final int[] bells;

    // All are changed atomically, and read plainly after a fence, so that one transfer brings them all.
    /** (calls << 32) + (workers << 16) + idle. */
    private long census;
    /** (changes << 32) + the workers that wait for quiescence. */
    private long quiescing;
    private long pastSteals;
    /** The workers, and for a moment those who find no room for another. */
    private int places;
    private int blocked;
    private int named;
    private int stage;
    /** What {@code setParallelism} has added. */
    private int extra;

    WorkerCrew(ForkJoinPool pool, int parallelism, Limits limits) {
        this.pool = pool;
        this.parallelism = parallelism;
        this.limits = limits;
        bellCount = Math.min(Integer.highestOneBit(2 * parallelism + 1), MOST_BELLS);
        bells = new int[2 * bellCount];
    }

    private static int idleOf(long census) {
        return (short) census;
    }

    private static int sizeOf(long census) {
        return (int) census - (short) census >> 16;
    }

    private static int callsOf(long census) {
        return (int) (census - (int) census >> 32);
    }

    int size() {
        UNSAFE.fullFence();
        return sizeOf(census);
    }

    /** The workers that run tasks or search for them. */
    int active() {
        UNSAFE.fullFence();
        long seen = census;
        return Math.max(sizeOf(seen) - Math.max(idleOf(seen), 0) - (int) quiescing, 0);
    }

    int stage() {
        return UNSAFE.getIntVolatile(this, STAGE);
    }

    long pastSteals() {
        return UNSAFE.getLongVolatile(this, PAST_STEALS);
    }

    int nextNumber() {
        return UNSAFE.getAndAddInt(this, NAMED, 1) + 1;
    }

    // Waking and starting.

    /** Sets one more worker searching, if the pool may have one. False if it may not. */
    boolean signal() {
        UNSAFE.fullFence();
        long seen = census;
        if (idleOf(seen) > 0) {
            if (sizeOf(seen) - idleOf(seen) - blocked >= Math.max(wanted(), limits.runnable)) {
                return false;
            }
            if (callNext()) {
                return true;
            }
        }
        while (places < room()) {
            int room = room();
            int place = UNSAFE.getAndAddInt(this, PLACES, 1);
            if (place < room) {
                return start(place);
            }
            // Another thread may have been turned away by this excess, so the loop looks again.
            UNSAFE.getAndAddInt(this, PLACES, -1);
            UNSAFE.fullFence();
        }
        return false;
    }

    /** For a worker with a task in hand, or none to blame: the pool goes on with the threads that it has. */
    boolean signalQuietly() {
        try {
            return signal();
        } catch (RuntimeException | Error noThread) {
            return false;
        }
    }

    private int room() {
        int blocked = this.blocked;
        int extra = wanted() - parallelism;
        int wanted = Math.max(Math.min(limits.core, parallelism + blocked) + extra, limits.runnable + blocked);
        return Math.min(wanted, limits.maximum + Math.max(extra, 0));
    }

    /** The parallelism, as of the last fence. */
    @Inline
    int wanted() {
        return Intrinsics.reaches("java/util/concurrent/WorkerCrew", "resize") ? parallelism + extra : parallelism;
    }

    /** Returns the parallelism until now. */
    int resize(int wanted) {
        int before = parallelism + UNSAFE.getAndSetInt(this, UNSAFE.objectFieldOffset(WorkerCrew.class, "extra"), wanted - parallelism);
        if (pool.board.hasOffers()) {
            signalQuietly();
        }
        return before;
    }

    private int bellOffset(int ticket) {
        return Abi.ARRAY_ELEMENTS + (ticket & bellCount - 1) * 8;
    }

    /** Whether the ticket called had been drawn. */
    private boolean callNext() {
        int[] bells = this.bells;
        long before = UNSAFE.getAndAddLong(this, CENSUS, CALL);
        int offset = bellOffset(callsOf(before));
        UNSAFE.getAndAddInt(bells, offset, bellCount);
        Native.wakeWord(bells, offset, Integer.MAX_VALUE);
        return idleOf(before) > 0;
    }

    private void wakeIfIdle() {
        UNSAFE.fullFence();
        if (idleOf(census) > 0) {
            callNext();
        }
    }

    private boolean start(int place) {
        UNSAFE.getAndAddLong(this, CENSUS, MEMBER);
        boolean started = false;
        try {
            ForkJoinWorkerThread worker = pool.isStopping() ? null : pool.factory.newThread(pool);
            if (worker != null) {
                worker.index = place;
                worker.start();
                started = true;
            }
        } finally {
            if (!started) {
                leave(0, false);
            }
        }
        return started;
    }

    /** Counts a worker out. One that could not start is not replaced, since the next would fail too. */
    void leave(long steals, boolean replace) {
        if (steals != 0) {
            UNSAFE.getAndAddLong(this, PAST_STEALS, steals);
        }
        UNSAFE.getAndAddLong(this, CENSUS, -MEMBER);
        UNSAFE.getAndAddInt(this, PLACES, -1);
        advanceShutdown();
        if (replace && pool.board.hasOffers()) {
            signalQuietly();
        }
    }

    /** Sleeps until called. True if that took the whole keep-alive time. */
    boolean rest() {
        long keepAlive = limits.keepAliveNanos;
        long began = Native.nanoTime();
        Thread.interrupted();
        long before = UNSAFE.getAndAddLong(this, CENSUS, 1);
        int idle = idleOf(before);
        if (idle < 0) {
            return false;
        }
        // An offer since the search may have found nobody to wake.
        if ((idle == 0 || sizeOf(before) > wanted()) && pool.board.hasOffers()) {
            signalQuietly();
        }
        advanceShutdown();
        int[] bells = this.bells;
        int ticket = callsOf(before) + idle;
        int offset = bellOffset(ticket);
        int round = ticket & -bellCount;
        long deadline = began + keepAlive;
        for (int rung = round; ; Thread.interrupted()) {
            long left = deadline - Native.nanoTime();
            if (left > 0) {
                Native.awaitWord(bells, offset, rung, left);
            } else {
                // A ticket cannot be handed back, but the oldest sleeper has waited at least as long.
                wakeIfIdle();
                deadline = Native.nanoTime() + keepAlive;
            }
            rung = UNSAFE.getIntVolatile(bells, offset);
            if (rung - round > 0) {
                return Native.nanoTime() - began >= keepAlive;
            }
        }
    }

    // Blocking.

    /** Lets another worker stand in for the caller, until {@link #unblock}. */
    void block() {
        int others = UNSAFE.getAndAddInt(this, BLOCKED, 1);
        try {
            boolean isFull = limits.runnable > 0 && others + limits.runnable >= limits.maximum + Math.max(wanted() - parallelism, 0);
            if (isFull && (limits.saturate == null || !limits.saturate.test(pool))) {
                throw new RejectedExecutionException("Thread limit exceeded replacing blocked worker");
            }
            if (pool.board.hasOffers()) {
                signal();
            }
        } catch (RuntimeException | Error refused) {
            unblock();
            throw refused;
        }
    }

    void unblock() {
        UNSAFE.getAndAddInt(this, BLOCKED, -1);
    }

    // Quiescence and termination.

    void countQuiescing(int change) {
        UNSAFE.getAndAddLong(this, QUIESCING, (1L << 32) + change);
    }

    /** Whether no task is queued or running. Workers that wait for just that may be excused. */
    boolean isQuiescent(boolean excuseQuiescing) {
        while (true) {
            long seen = UNSAFE.getLongVolatile(this, CENSUS);
            long excused = excuseQuiescing ? UNSAFE.getLongVolatile(this, QUIESCING) : 0;
            if (Math.max(idleOf(seen), 0) + (int) excused < sizeOf(seen) || pool.board.firstStocked() != null) {
                return false;
            }
            if (seen == UNSAFE.getLongVolatile(this, CENSUS)
                    && (!excuseQuiescing || excused == UNSAFE.getLongVolatile(this, QUIESCING))) {
                return true;
            }
        }
    }

    void shutDown() {
        UNSAFE.getAndBitwiseOrInt(this, STAGE, SHUT_DOWN);
        advanceShutdown();
    }

    void stop() {
        UNSAFE.getAndBitwiseOrInt(this, STAGE, SHUT_DOWN | STOPPING);
        advanceShutdown();
        for (TaskDeque deque : pool.board.deques(false)) {
            try {
                deque.owner.interrupt();
            } catch (RuntimeException overridden) {
                // The other workers must still hear.
            }
        }
    }

    /** Takes whatever step towards termination has become possible. Each worker that leaves wakes two more. */
    void advanceShutdown() {
        int now = pool.isCommon ? 0 : stage();
        if (now == 0) {
            return;
        }
        if (pool.awaitsDelayedTasks()) {
            return;
        }
        if (now == SHUT_DOWN) {
            UNSAFE.fullFence();
            if (idleOf(census) < sizeOf(census) && sizeOf(census) > 0 || !isQuiescent(false)) {
                return;
            }
            UNSAFE.getAndBitwiseOrInt(this, STAGE, STOPPING);
        }
        for (ForkJoinTask<?> task; (task = pool.board.poll(false)) != null; ) {
            ForkJoinTask.cancelQuietly(task);
        }
        wakeIfIdle();
        wakeIfIdle();
        if (sizeOf(UNSAFE.getLongVolatile(this, CENSUS)) == 0) {
            UNSAFE.getAndBitwiseOrInt(this, STAGE, TERMINATED);
            Native.wakeWord(this, (int) STAGE, Integer.MAX_VALUE);
        }
    }

    boolean awaitTermination(long nanos) throws InterruptedException {
        long began = Native.nanoTime();
        for (int now; ((now = stage()) & TERMINATED) == 0; ) {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            long waited = Native.nanoTime() - began;
            if (waited >= nanos) {
                return false;
            }
            Native.awaitWord(this, (int) STAGE, now, Math.min(nanos - waited, ForkJoinPool.LONGEST_NANOS));
        }
        return true;
    }
}
