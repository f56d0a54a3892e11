package rookery.sync;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.RejectedExecutionException;
import rookery.link.Inline;
import rookery.vm.Native;
import rookery.vm.Waits;

/** One wait for the 32 bits at an offset to change. */
public final class Blocking implements ForkJoinPool.ManagedBlocker {
    private final Object holder;
    private final int offset;
    private final int seen;
    private final long deadline;
    private boolean inTime = true;

    private Blocking(Object holder, int offset, int seen, long deadline) {
        this.holder = holder;
        this.offset = offset;
        this.seen = seen;
        this.deadline = deadline;
    }

    /**
     * Blocks if the value is {@code seen}, until a wake, an interrupt or a {@link Deadline}, or for no reason.
     * Returns false, at once, if the deadline has passed.
     */
    public static boolean await(Object holder, int offset, int seen, long deadline) {
        long nanos = Waits.FOREVER;
        if (deadline != Deadline.NEVER && (nanos = deadline - Native.nanoTime()) <= 0) {
            return false;
        }
        Native.awaitWord(holder, offset, seen, nanos);
        return true;
    }

    /** As {@link #await}, but a fork-join pool may stand another worker in, as it does for a {@code Condition}. */
    @Inline
    static boolean awaitManaged(Object holder, int offset, int seen, long deadline) {
        return Thread.currentThread() instanceof ForkJoinWorkerThread
                ? new Blocking(holder, offset, seen, deadline).awaitInPool()
                : await(holder, offset, seen, deadline);
    }

    private boolean awaitInPool() {
        try {
            ForkJoinPool.managedBlock(this);
        } catch (RejectedExecutionException noSpareWorker) {
            block();
        } catch (InterruptedException poolIsStopping) {
            Thread.restoreInterrupt();
        }
        return inTime;
    }

    @Override
    public boolean isReleasable() {
        inTime = !Deadline.hasPassed(deadline);
        return !inTime;
    }

    @Override
    public boolean block() {
        inTime = await(holder, offset, seen, deadline);
        return true;
    }
}
