package java.util.concurrent;

import java.util.concurrent.locks.LockSupport;
import jdk.internal.misc.Unsafe;
import rookery.vm.Native;
import rookery.vm.Waits;

/**
 * What a thread does while it waits for a task or for a whole pool.
 *
 * <p>A joiner runs only tasks that descend from the one it waits for, since any other might wait for the joiner in
 * turn. Between looks for such tasks it pauses. Most joins end within a few pauses, and only those that do not are
 * counted as blocked, which takes a variable that all workers share.
 */
final class TaskWaits {
    /** A wait's outcome when it is not the task's status, which is negative. */
    static final int TIMED_OUT = 0;
    static final int INTERRUPTED = 1;

    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    /** Each is twice as long as the last. */
    private static final int PAUSES = 6;
    /** For a task that no thief is known to run: it may lie in a deque that only a spare worker would reach. */
    private static final int BLIND_PAUSES = 3;
    private static final int YIELDS_PER_POLL = 12;
    private static final long LONGEST_NAP_NANOS = 10_000_000;
    private static final int LONGEST_CHAIN = 8;
    private static final int OFFERS_PER_LOOK = 4;

    private TaskWaits() {}

    /** Waits for a task that was given to {@code pool}, or if that is null, to the caller's own or the common one. */
    static int await(ForkJoinTask<?> task, ForkJoinPool pool, boolean interruptible, long nanos) {
        if (interruptible && Thread.interrupted()) {
            return INTERRUPTED;
        }
        int status = task.looksDone() || nanos == 0 ? task.status() : 0;
        if (status < 0 || nanos == 0) {
            return Math.min(status, TIMED_OUT);
        }
        TaskDeque own = TaskDeque.current();
        if (own != null && pool != null && own.pool != pool) {
            own = null;
        }
        // A task that is run here could outlast the timeout.
        boolean helps = own != null && (nanos == Waits.FOREVER || own.pool.parallelism == 0);
        if (helps && own.remove(task) && (status = task.runUnlessDone()) < 0) {
            return status;
        }
        if ((status = task.status()) < 0) {
            return status;
        }
        if (own == null) {
            return sleep(task, pool, interruptible, nanos);
        }
        ForkJoinTask<?> outer = own.joining;
        own.joining = task;
        try {
            boolean isWorker = own.index != TaskDeque.OUTSIDER;
            if (helps && (isWorker || task instanceof CountedCompleter) && (status = help(task, own)) < 0) {
                return status;
            }
            if (!isWorker) {
                return sleep(task, null, interruptible, nanos);
            }
            own.pool.crew.block();
            try {
                return sleep(task, own.pool, interruptible, nanos);
            } finally {
                own.pool.crew.unblock();
            }
        } finally {
            own.joining = outer;
        }
    }

    /** Returns the task's status, or 0 if it is time to block. */
    private static int help(ForkJoinTask<?> task, TaskDeque own) {
        boolean isCompleter = task instanceof CountedCompleter;
        for (int pauses = 0; ; ) {
            UNSAFE.fullFence();
            if (task.looksDone()) {
                return task.status();
            }
            if (isCompleter ? helpCompleter((CountedCompleter<?>) task, own) : helpThief(task, own)) {
                pauses = 0;
            } else if (pauses >= (isCompleter || task.thief != null ? PAUSES : BLIND_PAUSES)) {
                return 0;
            } else {
                pause(task, 1 << pauses++);
            }
        }
    }

    /** Polls, since sleeping and waking would take the managers' time, and this core has nothing else to do. */
    private static void pause(ForkJoinTask<?> task, int polls) {
        for (int poll = 0; poll < polls && !task.looksDone(); poll++) {
            for (int turn = 0; turn < YIELDS_PER_POLL; turn++) {
                Thread.yield();
            }
            UNSAFE.fullFence();
        }
    }

    private static int sleep(ForkJoinTask<?> task, ForkJoinPool pool, boolean interruptible, long nanos) {
        long began = Native.nanoTime();
        boolean wasInterrupted = false;
        int status;
        while ((status = task.status()) >= 0) {
            long left = nanos == Waits.FOREVER ? nanos : Math.max(nanos - (Native.nanoTime() - began), 0);
            if (Thread.interrupted()) {
                if (interruptible) {
                    return INTERRUPTED;
                }
                wasInterrupted = true;
            }
            if (pool != null && pool.isStopping()) {
                task.markCancelled();
            } else if (left == 0) {
                return TIMED_OUT;
            } else {
                LockSupport.setCurrentBlocker(task);
                task.awaitChange(status, Math.min(left, ForkJoinPool.LONGEST_NANOS));
                LockSupport.setCurrentBlocker(null);
            }
        }
        if (wasInterrupted) {
            Thread.restoreInterrupt();
        }
        return status;
    }

    /** Runs a task that the thief has forked since it stole this one, or else helps with what the thief waits for. */
    private static boolean helpThief(ForkJoinTask<?> task, TaskDeque own) {
        ForkJoinTask<?> link = task;
        for (int hops = 0; link != null && hops < LONGEST_CHAIN; hops++) {
            TaskDeque thief = link.thief;
            if (thief == null || thief == own || thief.pool != own.pool) {
                return false;
            }
            long seen = thief.extent();
            if ((int) seen > 0 && TaskDeque.baseOf(seen) - link.position >= 0) {
                ForkJoinTask<?> subtask = thief.claim(seen);
                if (subtask != null) {
                    boolean descends = link.status() >= 0 && link.thief == thief && (link == task || task.status() >= 0);
                    runOrKeep(subtask, descends, own);
                }
                return true;
            }
            link = thief.joining;
        }
        return false;
    }

    private static boolean helpCompleter(CountedCompleter<?> root, TaskDeque own) {
        if (runNewestUnder(root, own)) {
            return true;
        }
        TaskBoard board = own.pool.board;
        long[] offers = board.newOffers();
        board.copyOffers(offers);
        for (int n = 0, bucket; n < OFFERS_PER_LOOK && (bucket = TaskBoard.pick(offers, own.random())) >= 0; n++) {
            TaskDeque victim = board.stocked(bucket);
            long seen = victim == null ? 0 : victim.extent();
            ForkJoinTask<?> expected = victim == null ? null : victim.peekOldest(seen);
            if (root.isAbove(expected)) {
                ForkJoinTask<?> subtask = victim.claim(seen);
                if (subtask != null) {
                    runOrKeep(subtask, subtask == expected, own);
                }
                return true;
            }
        }
        return false;
    }

    static boolean runNewestUnder(CountedCompleter<?> root, TaskDeque own) {
        ForkJoinTask<?> subtask = root.isAbove(own.peekNewest()) ? own.pop() : null;
        if (subtask != null) {
            subtask.runUnlessDone();
        }
        return subtask != null;
    }

    /** The victim may have moved on to other work between the look and the claim. */
    private static void runOrKeep(ForkJoinTask<?> task, boolean isWanted, TaskDeque own) {
        if (isWanted) {
            own.runStolen(task);
        } else {
            own.push(task);
        }
    }

    /** Runs the caller's own asynchronous stages, oldest first, in case the blocker waits for one of them. */
    static void runStages(TaskDeque own, ForkJoinPool.ManagedBlocker blocker) {
        while (!blocker.isReleasable()) {
            UNSAFE.fullFence();
            long seen = own.extent();
            if (!(own.peekOldest(seen) instanceof CompletableFuture.AsynchronousCompletionTask)) {
                return;
            }
            ForkJoinTask<?> stage = own.claim(seen);
            if (stage != null) {
                stage.runUnlessDone();
            }
        }
    }

    /** Runs any of the pool's tasks until it is quiescent, which gives a negative outcome. */
    static int quiesce(ForkJoinPool pool, boolean interruptible, long nanos) {
        TaskDeque own = pool.ownDeque();
        long began = Native.nanoTime();
        boolean wasInterrupted = false;
        try {
            while (true) {
                ForkJoinTask<?> task = own == null ? null : own.takeNext();
                if (task != null || (task = pool.board.poll(false)) != null) {
                    task.runUnlessDone();
                    if (Native.nanoTime() - began <= nanos) {
                        continue;
                    }
                }
                if (own != null) {
                    pool.crew.countQuiescing(1);
                }
                try {
                    for (int naps = 0; ; naps = Math.min(naps + 1, PAUSES)) {
                        long looked = Native.nanoTime();
                        if (pool.crew.isQuiescent(true)) {
                            return -1;
                        }
                        long left = nanos - (looked - began);
                        if (left <= 0) {
                            return TIMED_OUT;
                        }
                        if (pool.board.firstStocked() != null) {
                            break;
                        }
                        // A multiple of the look suits any clock, and grows when the machine is congested.
                        long nap = Math.min(Native.nanoTime() - looked + 1 << naps, LONGEST_NAP_NANOS);
                        if (Native.sleep(Math.min(nap, left)) && Thread.interrupted()) {
                            if (interruptible) {
                                return INTERRUPTED;
                            }
                            wasInterrupted = true;
                        }
                    }
                } finally {
                    if (own != null) {
                        pool.crew.countQuiescing(-1);
                    }
                }
            }
        } finally {
            if (wasInterrupted) {
                Thread.restoreInterrupt();
            }
        }
    }
}
