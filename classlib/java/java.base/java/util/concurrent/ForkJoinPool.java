package java.util.concurrent;

import java.lang.Thread.UncaughtExceptionHandler;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import rookery.link.Inline;
import rookery.reflect.Calls;
import rookery.vm.Intrinsics;
import rookery.vm.Waits;

/**
 * A work-stealing pool for a machine on which looking at another core's memory is dear. Each thread has a
 * {@link TaskDeque}; the {@link TaskBoard} says which of them hold tasks; the {@link WorkerCrew} wakes a worker
 * for each new offer; {@link TaskWaits} keeps joiners useful. All fields are final, so every core keeps its copy.
 */
public class ForkJoinPool extends AbstractExecutorService {
    /** Long enough to be for ever, short enough to add to the clock. */
    static final long LONGEST_NANOS = 1L << 61;
    private static final int MOST_THREADS = 0x7FFF;
    private static final long KEEP_ALIVE_NANOS = 60_000_000_000L;
    private static final long SHORTEST_KEEP_ALIVE_NANOS = 20_000_000;
    private static final int COMMON_SPARES = 256;

    public static final ForkJoinWorkerThreadFactory defaultForkJoinWorkerThreadFactory = new DefaultFactory();
    static final ForkJoinPool COMMON = new ForkJoinPool(
            commonSetting("java.util.concurrent.ForkJoinPool.common.parallelism", Math.max(processors() - 1, 1)),
            commonSetting("java.util.concurrent.ForkJoinPool.common.maximumSpares", COMMON_SPARES));
    private static int poolsMade;

    /** Zero only in the common pool, whose tasks are then run by those who join them. */
    final int parallelism;
    final boolean asyncMode;
    final boolean isCommon;
    final ForkJoinWorkerThreadFactory factory;
    final UncaughtExceptionHandler handler;
    final TaskBoard board;
    final WorkerCrew crew;
    final String workerPrefix;

    public interface ForkJoinWorkerThreadFactory {
        ForkJoinWorkerThread newThread(ForkJoinPool pool);
    }

    public interface ManagedBlocker {
        boolean block() throws InterruptedException;

        boolean isReleasable();
    }

    private static final class DefaultFactory implements ForkJoinWorkerThreadFactory {
        @Override
        public ForkJoinWorkerThread newThread(ForkJoinPool pool) {
            ForkJoinWorkerThread worker = new ForkJoinWorkerThread(pool);
            worker.setContextClassLoader(ClassLoader.getSystemClassLoader());
            return worker;
        }
    }

    public ForkJoinPool() {
        this(processors());
    }

    public ForkJoinPool(int parallelism) {
        this(parallelism, defaultForkJoinWorkerThreadFactory, null, false);
    }

    public ForkJoinPool(int parallelism, ForkJoinWorkerThreadFactory factory, UncaughtExceptionHandler handler,
            boolean asyncMode) {
        this(parallelism, factory, handler, asyncMode, 0, MOST_THREADS, 1, null,
                KEEP_ALIVE_NANOS, TimeUnit.NANOSECONDS);
    }

    public ForkJoinPool(int parallelism, ForkJoinWorkerThreadFactory factory, UncaughtExceptionHandler handler,
            boolean asyncMode, int corePoolSize, int maximumPoolSize, int minimumRunnable,
            Predicate<? super ForkJoinPool> saturate, long keepAliveTime, TimeUnit unit) {
        if (parallelism <= 0 || parallelism > Math.min(maximumPoolSize, MOST_THREADS) || keepAliveTime <= 0) {
            throw new IllegalArgumentException();
        }
        this.parallelism = parallelism;
        this.factory = Objects.requireNonNull(factory);
        this.handler = handler;
        this.asyncMode = asyncMode;
        isCommon = false;
        long keepAlive = Math.max(Math.min(unit.toNanos(keepAliveTime), LONGEST_NANOS), SHORTEST_KEEP_ALIVE_NANOS);
        board = new TaskBoard(parallelism);
        crew = new WorkerCrew(this, parallelism, new WorkerCrew.Limits(Math.max(corePoolSize, parallelism),
                threadCount(maximumPoolSize), threadCount(minimumRunnable), saturate, keepAlive));
        workerPrefix = "ForkJoinPool-" + nextPoolNumber() + "-worker-";
    }

    private ForkJoinPool(int parallelism, int spares) {
        this.parallelism = parallelism;
        factory = commonPart("threadFactory", ForkJoinWorkerThreadFactory.class, defaultForkJoinWorkerThreadFactory);
        handler = commonPart("exceptionHandler", UncaughtExceptionHandler.class, null);
        asyncMode = false;
        isCommon = true;
        int maximum = parallelism == 0 ? 0 : threadCount(parallelism + spares);
        board = new TaskBoard(parallelism);
        crew = new WorkerCrew(this, parallelism,
                new WorkerCrew.Limits(parallelism, maximum, 1, null, KEEP_ALIVE_NANOS));
        workerPrefix = "ForkJoinPool.commonPool-worker-";
    }

    private static int processors() {
        return Runtime.getRuntime().availableProcessors();
    }

    private static int threadCount(int asked) {
        return Math.max(Math.min(asked, MOST_THREADS), 0);
    }

    /** An instance of the class that a property names. As in the JDK, a bad name is ignored. */
    private static <T> T commonPart(String setting, Class<T> kind, T usual) {
        if (!Intrinsics.mentions("java.util.concurrent.ForkJoinPool.common.")) {
            return usual;
        }
        try {
            String name = System.getProperty("java.util.concurrent.ForkJoinPool.common.".concat(setting));
            Object made = name == null ? null : Calls.create(Class.forName(name), new Class<?>[0]);
            return kind.isInstance(made) ? kind.cast(made) : usual;
        } catch (ReflectiveOperationException ignored) {
            return usual;
        }
    }

    private static int commonSetting(String property, int otherwise) {
        String given = System.getProperty(property);
        try {
            return given == null ? otherwise : threadCount(Integer.parseInt(given));
        } catch (NumberFormatException ignoredAsOnHotSpot) {
            return otherwise;
        }
    }

    private static int nextPoolNumber() {
        synchronized (COMMON.board) {
            return ++poolsMade;
        }
    }

    public static ForkJoinPool commonPool() {
        return COMMON;
    }

    // Submitting.

    /** The caller's deque, if it is one of this pool's workers. */
    final TaskDeque ownDeque() {
        TaskDeque own = TaskDeque.ofWorker();
        return own != null && own.pool == this ? own : null;
    }

    /** Follows a push into an empty deque. */
    @Inline
    final void offer(TaskDeque deque) {
        if (board.offer(deque.bucket)) {
            crew.signal();
        }
    }

    private <T extends ForkJoinTask<?>> T enqueue(T task) {
        push(task);
        return task;
    }

    final void push(ForkJoinTask<?> task) {
        if (task == null) {
            throw new NullPointerException();
        }
        Thread self = Thread.currentThread();
        TaskDeque own = self instanceof ForkJoinWorkerThread worker ? worker.deque : null;
        if (own != null && own.pool == this) {
            own.push(task);
            return;
        }
        own = board.findOutsider(self);
        if (own == null) {
            own = board.addOutsider(this);
        }
        if (isCommon) {
            own.push(task);
        } else {
            pushUnlessShutDown(task, own);
        }
    }

    private void pushUnlessShutDown(ForkJoinTask<?> task, TaskDeque own) {
        if (crew.stage() != 0) {
            throw new RejectedExecutionException();
        }
        // The factory refused a worker for an earlier offer, and gets another chance.
        if (crew.size() == 0 && board.hasOffers()) {
            crew.signal();
        }
        own.push(task);
        // A shutdown in between may have missed the task.
        if (crew.stage() != 0 && own.remove(task)) {
            crew.advanceShutdown();
            throw new RejectedExecutionException();
        }
    }

    public <T> T invoke(ForkJoinTask<T> task) {
        return enqueue(task).joinIn(this);
    }

    public void execute(ForkJoinTask<?> task) {
        push(task);
    }

    @Override
    public void execute(Runnable task) {
        push(task instanceof ForkJoinTask<?> own ? own : new TaskAdapters.Executed(task));
    }

    public <T> ForkJoinTask<T> submit(ForkJoinTask<T> task) {
        return enqueue(task);
    }

    @Override
    public <T> ForkJoinTask<T> submit(Callable<T> task) {
        return enqueue(isInterruptible() ? new TaskAdapters.Interruptible<>(task) : ForkJoinTask.adapt(task));
    }

    @Override
    public <T> ForkJoinTask<T> submit(Runnable task, T result) {
        return enqueue(isInterruptible() ? TaskAdapters.Interruptible.of(task, result) : ForkJoinTask.adapt(task, result));
    }

    @Override
    public ForkJoinTask<?> submit(Runnable task) {
        return task instanceof ForkJoinTask<?> own ? enqueue(own) : submit(task, null);
    }

    /** Whether cancelling what the caller submits interrupts it. */
    @Inline
    private static boolean isInterruptible() {
        return Intrinsics.release() >= 25 && !ForkJoinTask.inForkJoinPool();
    }

    @Override
    protected <T> RunnableFuture<T> newTaskFor(Runnable runnable, T value) {
        return new TaskAdapters.OfRunnable<>(runnable, value);
    }

    @Override
    protected <T> RunnableFuture<T> newTaskFor(Callable<T> callable) {
        return new TaskAdapters.OfCallable<>(callable);
    }

    @Override
    public <T> List<Future<T>> invokeAll(Collection<? extends Callable<T>> tasks) {
        List<Future<T>> futures = new ArrayList<>(tasks.size());
        if (runAll(tasks, futures, Waits.FOREVER) == TaskWaits.INTERRUPTED) {
            throw ForkJoinTask.<RuntimeException>unchecked(new InterruptedException());
        }
        return futures;
    }

    @Override
    public <T> List<Future<T>> invokeAll(Collection<? extends Callable<T>> tasks, long timeout, TimeUnit unit)
            throws InterruptedException {
        List<Future<T>> futures = new ArrayList<>(tasks.size());
        if (runAll(tasks, futures, Math.max(unit.toNanos(timeout), 0)) == TaskWaits.INTERRUPTED) {
            throw new InterruptedException();
        }
        return futures;
    }

    /** Returns the outcome of the last wait, having cancelled whatever was unfinished. */
    private <T> int runAll(Collection<? extends Callable<T>> tasks, List<Future<T>> futures, long nanos) {
        long began = System.nanoTime();
        boolean isTimed = nanos != Waits.FOREVER;
        int outcome = -1;
        int unfinished = Integer.MAX_VALUE;
        try {
            for (Callable<T> task : tasks) {
                futures.add(enqueue(new TaskAdapters.Interruptible<>(task)));
            }
            for (unfinished = futures.size(); unfinished > 0; unfinished--) {
                long left = isTimed ? Math.max(nanos - (System.nanoTime() - began), 0) : nanos;
                outcome = TaskWaits.await((ForkJoinTask<T>) futures.get(unfinished - 1), this, isTimed || Intrinsics.release() >= 25, left);
                if (outcome >= 0) {
                    break;
                }
            }
            return outcome;
        } finally {
            cancelFirst(Math.min(unfinished, futures.size()), futures);
        }
    }

    /** The newest first, so that a worker freed by an interrupt does not start on them. */
    private static void cancelFirst(int count, List<? extends Future<?>> futures) {
        for (int i = count - 1; i >= 0; i--) {
            ForkJoinTask.cancelQuietly(futures.get(i));
        }
    }

    @Override
    public <T> T invokeAny(Collection<? extends Callable<T>> tasks) throws InterruptedException, ExecutionException {
        List<Future<T>> entrants = new ArrayList<>();
        try {
            ForkJoinTask<T> race = startRace(tasks, entrants);
            return race.resultOf(TaskWaits.await(race, this, true, Waits.FOREVER));
        } finally {
            cancelFirst(entrants.size(), entrants);
        }
    }

    @Override
    public <T> T invokeAny(Collection<? extends Callable<T>> tasks, long timeout, TimeUnit unit)
            throws InterruptedException, ExecutionException, TimeoutException {
        long nanos = unit.toNanos(timeout);
        List<Future<T>> entrants = new ArrayList<>();
        try {
            return startRace(tasks, entrants).getIn(this, nanos);
        } finally {
            cancelFirst(entrants.size(), entrants);
        }
    }

    private <T> ForkJoinTask<T> startRace(Collection<? extends Callable<T>> tasks, List<Future<T>> entrants) {
        if (tasks.isEmpty()) {
            throw new IllegalArgumentException();
        }
        TaskAdapters.Race<T> race = new TaskAdapters.Race<>(tasks.size());
        for (Callable<T> task : tasks) {
            ForkJoinTask<T> entrant = race.new Entrant(task);
            if (!race.isDone()) {
                entrants.add(enqueue(entrant));
            }
        }
        return race;
    }

    // Blocking.

    public static void managedBlock(ManagedBlocker blocker) throws InterruptedException {
        TaskDeque own = TaskDeque.ofWorker();
        for (boolean isOver = false; !isOver && !blocker.isReleasable(); ) {
            if (own == null) {
                isOver = blocker.block();
                continue;
            }
            own.pool.crew.block();
            try {
                isOver = blocker.block();
            } finally {
                own.pool.crew.unblock();
            }
        }
    }

    /** The JDK's {@code CompletableFuture} and {@code SubmissionPublisher} call this before they block. */
    static void helpAsyncBlocker(Executor executor, ManagedBlocker blocker) {
        if (executor instanceof ForkJoinPool pool) {
            TaskDeque own = ForkJoinTask.inForkJoinPool() ? pool.ownDeque()
                    : pool.board.findOutsider(Thread.currentThread());
            if (own != null) {
                TaskWaits.runStages(own, blocker);
            }
        }
    }

    public boolean awaitQuiescence(long timeout, TimeUnit unit) {
        return TaskWaits.quiesce(this, false, Math.max(unit.toNanos(timeout), 0)) < 0;
    }

    // Monitoring.

    public ForkJoinWorkerThreadFactory getFactory() {
        return factory;
    }

    public UncaughtExceptionHandler getUncaughtExceptionHandler() {
        return handler;
    }

    public int getParallelism() {
        return Math.max(crew.wanted(), 1);
    }

    public static int getCommonPoolParallelism() {
        return COMMON.getParallelism();
    }

    public boolean getAsyncMode() {
        return asyncMode;
    }

    public int getPoolSize() {
        return crew.size();
    }

    public int getActiveThreadCount() {
        return crew.active();
    }

    public int getRunningThreadCount() {
        return countRunning();
    }

    public boolean isQuiescent() {
        return isStopping() || crew.isQuiescent(true);
    }

    public long getStealCount() {
        return countSteals();
    }

    public long getQueuedTaskCount() {
        return countQueued(false);
    }

    public int getQueuedSubmissionCount() {
        return (int) countQueued(true);
    }

    public boolean hasQueuedSubmissions() {
        TaskDeque first = board.firstStocked();
        return first != null && first.index == TaskDeque.OUTSIDER;
    }

    private int countRunning() {
        int running = 0;
        for (TaskDeque deque : board.deques(false)) {
            running += deque.owner.getState() == Thread.State.RUNNABLE ? 1 : 0;
        }
        return running;
    }

    private long countSteals() {
        long steals = crew.pastSteals();
        for (TaskDeque deque : board.deques(false)) {
            steals += deque.steals;
        }
        return steals;
    }

    private long countQueued(boolean outside) {
        long queued = 0;
        for (TaskDeque deque : board.deques(outside)) {
            queued += deque.size();
        }
        return queued;
    }

    protected ForkJoinTask<?> pollSubmission() {
        return board.poll(true);
    }

    protected int drainTasksTo(Collection<? super ForkJoinTask<?>> c) {
        int drained = 0;
        for (ForkJoinTask<?> task; (task = board.poll(false)) != null; drained++) {
            c.add(task);
        }
        return drained;
    }

    @Override
    public String toString() {
        int stage = crew.stage();
        String state = stage >= WorkerCrew.TERMINATED ? "Terminated"
                : stage >= WorkerCrew.STOPPING ? "Terminating"
                : stage >= WorkerCrew.SHUT_DOWN ? "Shutting down" : "Running";
        return super.toString() + "[" + state + ", parallelism = " + crew.wanted() + ", size = " + crew.size()
                + ", active = " + crew.active() + ", running = " + countRunning() + ", steals = " + countSteals()
                + ", tasks = " + countQueued(false) + ", submissions = " + countQueued(true) + "]";
    }

    // Termination.

    final boolean isStopping() {
        return !isCommon && crew.stage() >= WorkerCrew.STOPPING;
    }

    /** Tells whoever keeps the delayed tasks of a shutdown. There are none before Java 25. */
    final boolean awaitsDelayedTasks() {
        return false;
    }

    @Override
    public void shutdown() {
        if (!isCommon) {
            crew.shutDown();
        }
    }

    @Override
    public List<Runnable> shutdownNow() {
        if (!isCommon) {
            crew.stop();
        }
        return Collections.emptyList();
    }

    @Override
    public boolean isShutdown() {
        return crew.stage() != 0;
    }

    public boolean isTerminating() {
        return (crew.stage() & (WorkerCrew.STOPPING | WorkerCrew.TERMINATED)) == WorkerCrew.STOPPING;
    }

    @Override
    public boolean isTerminated() {
        return crew.stage() >= WorkerCrew.TERMINATED;
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
        long nanos = Math.max(unit.toNanos(timeout), 0);
        if (!isCommon) {
            return crew.awaitTermination(nanos);
        }
        if (TaskWaits.quiesce(this, true, nanos) == TaskWaits.INTERRUPTED) {
            throw new InterruptedException();
        }
        return false;
    }
}
