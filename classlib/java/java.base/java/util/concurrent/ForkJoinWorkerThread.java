package java.util.concurrent;

import jdk.internal.misc.Unsafe;
import rookery.link.Since;
import rookery.vm.Intrinsics;

/** A pool's thread: it runs its own tasks, then takes up an offer, and sleeps when none is left. */
public class ForkJoinWorkerThread extends Thread {
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    /** From a deque with fewer tasks, workers steal one at a time. */
    private static final int ENOUGH_FOR_A_CROWD = 4;
    /** A pool with fewer workers gains nothing from keeping one awake for the next submission. */
    private static final int FEWEST_TO_WATCH = 4;
    private static final int LOOKS_PER_WATCH = 10;
    private static final int STEALS_PER_SEARCH = 16;

    final ForkJoinPool pool;
    /** Made by the thread itself, so that it lies on its core. */
    TaskDeque deque;
    int index;
    @Since(21)
    private boolean forgetsLocals;

    protected ForkJoinWorkerThread(ForkJoinPool pool) {
        this(null, pool);
    }

    @Since(21)
    protected ForkJoinWorkerThread(ThreadGroup group, ForkJoinPool pool, boolean preserveThreadLocals) {
        this(pool, group, preserveThreadLocals);
        forgetsLocals = !preserveThreadLocals;
    }

    ForkJoinWorkerThread(ThreadGroup group, ForkJoinPool pool) {
        this(pool, group, true);
    }

    private ForkJoinWorkerThread(ForkJoinPool pool, ThreadGroup group, boolean inheritsLocals) {
        super(group, null, pool.workerPrefix, 0, inheritsLocals && !pool.isCommon);
        numberName(this, pool.crew.nextNumber());
        this.pool = pool;
        setDaemon(true);
        if (pool.handler != null) {
            super.setUncaughtExceptionHandler(pool.handler);
        }
    }

    public ForkJoinPool getPool() {
        return pool;
    }

    public int getPoolIndex() {
        return index;
    }

    @Since(21)
    public int getQueuedTaskCount() {
        UNSAFE.fullFence();
        TaskDeque own = deque;
        return own == null ? 0 : own.size();
    }

    /** The JDK's queues spin before they block only if this is false. */
    @Since(25)
    static boolean hasKnownQueuedWork() {
        TaskDeque own = TaskDeque.ofWorker();
        return own != null && own.size() > 0;
    }

    protected void onStart() {}

    protected void onTermination(Throwable exception) {}

    @Override
    public void run() {
        Throwable failure = null;
        boolean hasWorked = false;
        try {
            TaskDeque own = pool.board.addWorker(pool, index);
            deque = own;
            index = own.index;
            onStart();
            hasWorked = true;
            work(own);
        } catch (Throwable thrown) {
            failure = thrown;
        }
        try {
            onTermination(failure);
        } catch (Throwable thrown) {
            failure = failure == null ? thrown : failure;
        }
        retire(hasWorked);
        if (failure != null) {
            throw ForkJoinTask.<RuntimeException>unchecked(failure);
        }
    }

    private void retire(boolean hasWorked) {
        TaskDeque own = deque;
        try {
            if (own != null) {
                for (ForkJoinTask<?> task; (task = own.pop()) != null; ) {
                    ForkJoinTask.cancelQuietly(task);
                }
                deque = null;
                pool.board.removeWorker(own);
            }
        } finally {
            pool.crew.leave(own == null ? 0 : own.steals, hasWorked);
        }
    }

    private static void work(TaskDeque own) {
        ForkJoinPool pool = own.pool;
        long[] offers = pool.board.newOffers();
        for (boolean isUnneeded = false; ; ) {
            ForkJoinTask<?> task = stealAgain(own);
            if (task == null) {
                task = search(own, offers);
            }
            if (pool.isStopping()) {
                ForkJoinTask.cancelQuietly(task);
                return;
            }
            if (task != null) {
                isUnneeded = false;
                own.runStolen(task);
                while (own.size() > 0 && !pool.isStopping() && (task = own.takeNext()) != null) {
                    task.runUnlessDone();
                }
                if (pool.isCommon || Intrinsics.release() >= 21 && ((ForkJoinWorkerThread) own.owner).forgetsLocals) {
                    ThreadLocalRandom.eraseThreadLocals(own.owner);
                }
            } else if (isUnneeded) {
                return;
            } else {
                isUnneeded = pool.crew.rest();
            }
        }
    }

    /** Goes back to a deque that had plenty, but not for so long that the others starve. */
    private static ForkJoinTask<?> stealAgain(TaskDeque own) {
        TaskDeque victim = own.victim;
        boolean isWorthIt = victim != null && own.steals % STEALS_PER_SEARCH != 0;
        ForkJoinTask<?> task = isWorthIt && victim.size() >= ENOUGH_FOR_A_CROWD ? victim.steal() : null;
        if (task == null) {
            own.victim = null;
        }
        return task;
    }

    /** Steals a task and passes the search on. Null once each offer has been withdrawn, or left to another worker. */
    private static ForkJoinTask<?> search(TaskDeque own, long[] offers) {
        TaskBoard board = own.pool.board;
        board.copyOffers(offers);
        for (int bucket; (bucket = TaskBoard.pick(offers, own.random())) >= 0; ) {
            while (true) {
                TaskBoard.Link chain = board.chain(bucket);
                TaskDeque victim = TaskBoard.Link.stocked(chain);
                ForkJoinTask<?> task;
                if (victim != null && victim.size() >= ENOUGH_FOR_A_CROWD) {
                    task = victim.steal();
                } else if (chain != null && chain.deque.isAttended || victim == null && !board.isOffered(bucket)) {
                    break;
                } else if (chain == null) {
                    board.withdraw(bucket);
                    board.renewIfStocked(bucket);
                    continue;
                } else {
                    task = attend(board, bucket, chain.deque, victim);
                }
                if (task != null) {
                    int left = victim == null ? 0 : victim.size();
                    own.victim = left >= ENOUGH_FOR_A_CROWD ? victim : null;
                    passSearchOn(own.pool, left);
                    return task;
                }
            }
        }
        return null;
    }

    /** Calling two workers spreads the waking and the starting over a tree. */
    private static void passSearchOn(ForkJoinPool pool, int tasksLeft) {
        if ((tasksLeft > 0 || pool.board.hasOffers()) && pool.crew.signalQuietly() && tasksLeft > 1) {
            pool.crew.signalQuietly();
        }
    }

    /** Takes one of a bucket's last tasks, if it can, and withdraws the offer if none is left. */
    private static ForkJoinTask<?> attend(TaskBoard board, int bucket, TaskDeque first, TaskDeque stocked) {
        // While its offer stands, a thread that submits in a loop need not wake anyone itself.
        boolean expectsMore = TaskBoard.isOutside(bucket) && first.pool.crew.size() >= FEWEST_TO_WATCH;
        first.isAttended = true;
        TaskDeque victim = stocked;
        for (int looks = 0; victim == null && expectsMore && looks < LOOKS_PER_WATCH; looks++) {
            Thread.yield();
            UNSAFE.fullFence();
            victim = board.stocked(bucket);
        }
        ForkJoinTask<?> task = victim == null ? null : victim.steal();
        boolean withdraws = victim == null || !expectsMore && victim.size() == 0;
        if (withdraws) {
            board.withdraw(bucket);
        }
        first.isAttended = false;
        if (withdraws) {
            board.renewIfStocked(bucket);
        } else {
            UNSAFE.fullFence();
        }
        return task;
    }
}
