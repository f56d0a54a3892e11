package java.util.concurrent;

import jdk.internal.misc.Unsafe;
import rookery.link.Inline;

/**
 * The tasks that one thread has forked or submitted. The owner adds and takes at the top; others take at the base.
 *
 * <p>Tasks have consecutive indices, and one word holds the base and the size, so that a push, a pop and a steal
 * are one addition each. A taker that finds no task leaves the size negative and does not undo that: the index is
 * spent, and the owner skips it. Only the owner changes base + size. No index is used again once it is below the
 * base, so a thief may read its slot as late as it likes.
 */
final class TaskDeque {
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final long EXTENT = UNSAFE.objectFieldOffset(TaskDeque.class, "extent");
    /** Raises the base and lowers the size. */
    private static final long STEAL = (1L << 32) - 1;
    private static final int SLOTS = 32;
    /** The index of a thread that only submits to the pool. */
    static final int OUTSIDER = -1;

    final ForkJoinPool pool;
    final Thread owner = Thread.currentThread();
    final int index;
    final int bucket;

    /** (base << 32) + size. Plain reads may be old or torn, so they trust only the size, or go on to a comparison. */
    private long extent;
    /** Any segment that starts at or below the base. */
    private Segment oldest = new Segment(0, null);

    /**
     * A worker is seeing to this deque's bucket, and will look at it again after clearing this. The writes are plain,
     * so a crowd of searchers is turned away even when the managers are slow.
     */
    boolean isAttended;

    // Only the owner writes these.
    private int top;
    private Segment cursor = oldest;
    private int seed;
    long steals;
    /** Where the owner last stole, if more was to be had there. */
    TaskDeque victim;
    /** What the owner waits for, as a hint to those who wait for the owner. */
    ForkJoinTask<?> joining;

    private static final class Segment {
        final int first;
        final ForkJoinTask<?>[] slots = new ForkJoinTask<?>[SLOTS];
        Segment previous;
        Segment next;

        Segment(int first, Segment previous) {
            this.first = first;
            this.previous = previous;
        }

        @Inline
        ForkJoinTask<?> take(int index) {
            ForkJoinTask<?> task = slots[index & SLOTS - 1];
            slots[index & SLOTS - 1] = null;
            return task;
        }

        /** Null if the index is before this segment or after the last. */
        Segment forwardTo(int index) {
            Segment segment = index - first < 0 ? null : this;
            while (segment != null && index - segment.first >= SLOTS) {
                segment = segment.next;
            }
            return segment;
        }
    }

    TaskDeque(ForkJoinPool pool, int index, int bucket) {
        this.pool = pool;
        this.index = index;
        this.bucket = bucket;
        seed = (int) owner.getId() * 0x9E3779B9;
    }

    /** The caller's own deque: a worker's, or another thread's in the common pool. Null if it has none yet. */
    @Inline
    static TaskDeque current() {
        TaskDeque own = ofWorker();
        return own != null ? own : ForkJoinPool.COMMON.board.findOutsider(Thread.currentThread());
    }

    @Inline
    static TaskDeque ofWorker() {
        return Thread.currentThread() instanceof ForkJoinWorkerThread worker ? worker.deque : null;
    }

    /** As of the caller's last fence or atomic operation. */
    int size() {
        return Math.max((int) extent, 0);
    }

    long extent() {
        return extent;
    }

    static int baseOf(long extent) {
        return (int) (extent - (int) extent >> 32);
    }

    // For the owner.

    /** Sixteen random bits. */
    int random() {
        return (seed = seed * 1_664_525 + 1_013_904_223) >>> 16;
    }

    @Inline
    private int nextIndex() {
        int size = (int) extent;
        return size < 0 ? top - size : top;
    }

    /** Null only for an index that has been stolen. */
    @Inline
    private Segment segmentOf(int index) {
        Segment segment = cursor;
        return (index & -SLOTS) == segment.first ? segment : moveCursor(index);
    }

    private Segment moveCursor(int index) {
        Segment segment = cursor;
        while (index - segment.first >= SLOTS) {
            if (segment.next == null) {
                segment.next = new Segment(segment.first + SLOTS, segment);
            }
            segment = segment.next;
        }
        while (index - segment.first < 0) {
            if ((segment = segment.previous) == null) {
                return null;
            }
        }
        return cursor = segment;
    }

    /** Moves the top, and returns the size before. */
    @Inline
    private int moveTop(int to) {
        int size = (int) UNSAFE.getAndAddLong(this, EXTENT, to - top);
        top = to;
        return size;
    }

    void push(ForkJoinTask<?> task) {
        while (true) {
            int at = nextIndex();
            int before = top;
            Segment segment = segmentOf(at);
            task.position = at;
            segment.slots[at & SLOTS - 1] = task;
            int size = moveTop(at + 1);
            if (size > 0) {
                return;
            }
            if (before - size == at) {
                pool.offer(this);
                return;
            }
            segment.take(at);
        }
    }

    ForkJoinTask<?> pop() {
        if ((int) extent <= 0) {
            return null;
        }
        int at = top - 1;
        return moveTop(at) > 0 ? segmentOf(at).take(at) : null;
    }

    ForkJoinTask<?> peekNewest() {
        Segment segment = (int) extent > 0 ? segmentOf(top - 1) : null;
        return segment == null ? null : segment.slots[top - 1 & SLOTS - 1];
    }

    /** The task that the pool's mode puts first. */
    ForkJoinTask<?> takeNext() {
        return pool.asyncMode ? steal() : pop();
    }

    ForkJoinTask<?> peekNext() {
        return pool.asyncMode ? peekOldest(extent) : peekNewest();
    }

    /** Takes a task back from wherever it lies; the newest fills the gap. */
    boolean remove(ForkJoinTask<?> task) {
        int at = task.position;
        int end = top;
        int depth = end - at;
        int size = (int) extent;
        Segment segment = depth > 0 && depth <= size ? segmentOf(at) : null;
        if (segment == null || segment.slots[at & SLOTS - 1] != task) {
            return false;
        }
        if (depth > 1 && depth == size && claim(((long) at << 32) + size) != null) {
            return true;
        }
        size = moveTop(at);
        if (size < depth) {
            if (size > 0) {
                putBack(end - size, end);
            }
            return false;
        }
        segment.take(at);
        if (depth > 1) {
            ForkJoinTask<?> newest = segmentOf(end - 1).take(end - 1);
            newest.position = at;
            segment.slots[at & SLOTS - 1] = newest;
            putBack(at, end - 1);
        }
        return true;
    }

    /** Raises the top over tasks that are in their slots. Those whose indices were spent meanwhile are pushed anew. */
    private void putBack(int from, int to) {
        Segment segment = segmentOf(from);
        int before = top;
        int size = moveTop(to);
        for (int at = from; at != to && at - (before - size) < 0; at++) {
            segment = segment.forwardTo(at);
            push(segment.take(at));
        }
        if (size <= 0) {
            pool.offer(this);
        }
    }

    /** Runs another thread's task, and leaves word of where its subtasks will lie. */
    void runStolen(ForkJoinTask<?> task) {
        steals++;
        if (task instanceof CountedCompleter || task instanceof CompletableFuture.AsynchronousCompletionTask) {
            task.runUnlessDone();
            return;
        }
        task.position = nextIndex();
        task.thief = this;
        UNSAFE.fullFence();
        if (task.runUnlessDone() >= 0) {
            task.thief = null;
        }
    }

    // For any thread.

    /** Null if the deque is empty. */
    ForkJoinTask<?> steal() {
        while (true) {
            Segment start = oldest;
            long seen = extent;
            if ((int) seen <= 0) {
                return null;
            }
            // Thieves that race for the last task would spend indices, which costs the owner a second push.
            long found = (int) seen == 1
                    ? UNSAFE.compareAndExchangeLong(this, EXTENT, seen, seen + STEAL)
                    : (seen = UNSAFE.getAndAddLong(this, EXTENT, STEAL));
            if (found == seen && (int) seen > 0) {
                return collect(start, baseOf(seen));
            }
        }
    }

    /** A guess at what {@link #claim} would give. */
    ForkJoinTask<?> peekOldest(long seen) {
        Segment segment = (int) seen > 0 ? oldest.forwardTo(baseOf(seen)) : null;
        return segment == null ? null : segment.slots[baseOf(seen) & SLOTS - 1];
    }

    /** Steals only if the extent is still as it was seen. */
    ForkJoinTask<?> claim(long seen) {
        Segment start = oldest;
        boolean won = (int) seen > 0 && UNSAFE.compareAndSetLong(this, EXTENT, seen, seen + STEAL);
        return won ? collect(start, baseOf(seen)) : null;
    }

    /** {@code start} was read before the index was won, so it cannot be past it. */
    private ForkJoinTask<?> collect(Segment start, int at) {
        Segment segment = start.forwardTo(at);
        if (segment != start) {
            segment.previous = null;
            oldest = segment;
        }
        return segment.take(at);
    }
}
