package java.util.concurrent;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Objects;
import jdk.internal.misc.Unsafe;
import rookery.link.Inline;
import rookery.link.NeverInline;
import rookery.reflect.Calls;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.Waits;

/** A task's outcome, tag and waiters are all in one word, on which the waiters sleep. */
public abstract class ForkJoinTask<V> implements Future<V>, Serializable {
    private static final long serialVersionUID = -7721805057305804111L;

    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final long STATUS = UNSAFE.objectFieldOffset(ForkJoinTask.class, "status");
    private static final long FAILURE = UNSAFE.objectFieldOffset(ForkJoinTask.class, "failure");

    private static final int TAG = 0xFFFF;
    private static final int AWAITED = 1 << 16;
    private static final int CANCELLED = 1 << 17;
    private static final int FAILED = 1 << 18;
    private static final int ABNORMAL = CANCELLED | FAILED;
    private static final int DONE = 1 << 31;
    /** How a serialized status says the same. */
    private static final int STREAM_ABNORMAL = 1 << 16;
    private static final int STREAM_THROWN = 1 << 17;

    /** Changed atomically. Only {@link #looksDone} reads it plainly. */
    private int status;
    private transient volatile Failure failure;
    /** A hint: the task's index in its deque, and once it is stolen, that of its first subtask in the thief's. */
    transient int position;
    transient TaskDeque thief;

    private static final class Failure {
        final Thread thread = Thread.currentThread();
        final Throwable thrown;

        Failure(Throwable thrown) {
            this.thrown = thrown;
        }
    }

    public ForkJoinTask() {}

    public abstract V getRawResult();

    protected abstract void setRawResult(V value);

    protected abstract boolean exec();

    @Inline
    final int status() {
        return UNSAFE.getIntVolatile(this, STATUS);
    }

    /** As of the caller's last acquire, and without one. */
    @Inline
    final boolean looksDone() {
        return status < 0;
    }

    // Changes of status. Each returns the status after it, or 0 for a task that is not done.

    final int runUnlessDone() {
        int now = looksDone() ? status() : 0;
        if (now < 0) {
            return now;
        }
        try {
            if (!exec()) {
                return 0;
            }
        } catch (Throwable thrown) {
            return fail(thrown);
        }
        return markDone();
    }

    @Inline
    private int markDone() {
        return announce(UNSAFE.getAndBitwiseOrInt(this, STATUS, DONE) | DONE);
    }

    @Inline
    private int announce(int now) {
        if ((now & AWAITED) != 0) {
            Native.wakeWord(this, (int) STATUS, Integer.MAX_VALUE);
        }
        return now;
    }

    private int markUnlessDone(int outcome) {
        for (int now; ; ) {
            if ((now = status()) < 0) {
                return now;
            }
            if (UNSAFE.compareAndSetInt(this, STATUS, now, now | DONE | outcome)) {
                return announce(now | DONE | outcome);
            }
        }
    }

    final boolean markCancelled() {
        return (markUnlessDone(CANCELLED) & CANCELLED) != 0;
    }

    /** Whether this call was the first to fail the task, and the task had not ended otherwise. */
    final boolean markFailed(Throwable thrown) {
        boolean isFirst = status() >= 0 && UNSAFE.compareAndSetReference(this, FAILURE, null, new Failure(thrown));
        return (markUnlessDone(FAILED) & FAILED) != 0 && isFirst;
    }

    /** Subclasses tell others of the failure too. */
    int fail(Throwable thrown) {
        markFailed(thrown);
        return status();
    }

    /** May return for no reason. */
    final void awaitChange(int seen, long nanos) {
        if ((seen & AWAITED) == 0) {
            seen = UNSAFE.getAndBitwiseOrInt(this, STATUS, AWAITED) | AWAITED;
        }
        if (seen >= 0) {
            Native.awaitWord(this, (int) STATUS, seen, nanos);
        }
    }

    @Override
    public boolean cancel(boolean mayInterruptIfRunning) {
        return markCancelled();
    }

    static void cancelQuietly(Future<?> task) {
        try {
            if (task != null) {
                task.cancel(true);
            }
        } catch (Throwable overridden) {
            // The caller has other tasks to cancel, or an exception of its own.
        }
    }

    public void complete(V value) {
        try {
            setRawResult(value);
        } catch (Throwable thrown) {
            fail(thrown);
            return;
        }
        markDone();
    }

    public final void quietlyComplete() {
        markDone();
    }

    public void completeExceptionally(Throwable ex) {
        fail(ex instanceof RuntimeException || ex instanceof Error ? ex : new RuntimeException(ex));
    }

    public void reinitialize() {
        thief = null;
        failure = null;
        UNSAFE.putIntVolatile(this, STATUS, 0);
    }

    // Outcomes.

    @Override
    public final boolean isDone() {
        return status() < 0;
    }

    @Override
    public final boolean isCancelled() {
        return (status() & CANCELLED) != 0;
    }

    public final boolean isCompletedAbnormally() {
        return (status() & ABNORMAL) != 0;
    }

    public final boolean isCompletedNormally() {
        return (status() & (DONE | ABNORMAL)) == DONE;
    }

    public final Throwable getException() {
        return exceptionOf(status());
    }

    private Throwable exceptionOf(int outcome) {
        if ((outcome & ABNORMAL) == 0) {
            return null;
        }
        Failure known = (outcome & FAILED) != 0 ? failure : null;
        if (known == null) {
            return new CancellationException();
        }
        return known.thread == Thread.currentThread() ? known.thrown : rethrown(known.thrown);
    }

    /** Another thread's exception is wrapped in a new one of its class, which shows this thread's stack too. */
    @NeverInline
    private static Throwable rethrown(Throwable cause) {
        Class<?> type = cause.getClass();
        try {
            Object made = Modifier.isPublic(type.getModifiers()) ? Calls.create(type, new Class<?>[] {Throwable.class}, cause) : cause;
            if (made != null) {
                return (Throwable) made;
            }
            made = Calls.create(type, new Class<?>[0]);
            return made == null ? cause : ((Throwable) made).initCause(cause);
        } catch (ReflectiveOperationException | IllegalStateException failed) {
            return cause;
        }
    }

    @SuppressWarnings("unchecked")
    static <T extends Throwable> T unchecked(Throwable thrown) throws T {
        throw (T) thrown;
    }

    @Inline
    private void throwIfAbnormal(int outcome) {
        if ((outcome & ABNORMAL) != 0) {
            throw ForkJoinTask.<RuntimeException>unchecked(exceptionOf(outcome));
        }
    }

    // Forking and joining.

    public final ForkJoinTask<V> fork() {
        TaskDeque own = TaskDeque.ofWorker();
        if (own != null) {
            own.push(this);
        } else {
            ForkJoinPool.COMMON.push(this);
        }
        return this;
    }

    public boolean tryUnfork() {
        TaskDeque own = TaskDeque.current();
        return own != null && own.peekNewest() == this && own.pop() != null;
    }

    @Inline
    private int awaitOutcome() {
        return TaskWaits.await(this, null, false, Waits.FOREVER);
    }

    private int runToOutcome() {
        int now = runUnlessDone();
        return now < 0 ? now : awaitOutcome();
    }

    public final V join() {
        throwIfAbnormal(awaitOutcome());
        return getRawResult();
    }

    final V joinIn(ForkJoinPool pool) {
        throwIfAbnormal(TaskWaits.await(this, pool, false, Waits.FOREVER));
        return getRawResult();
    }

    public final void quietlyJoin() {
        awaitOutcome();
    }

    public final V invoke() {
        throwIfAbnormal(runToOutcome());
        return getRawResult();
    }

    public final void quietlyInvoke() {
        runToOutcome();
    }

    @Override
    public final V get() throws InterruptedException, ExecutionException {
        return resultOf(TaskWaits.await(this, null, true, Waits.FOREVER));
    }

    @Override
    public final V get(long timeout, TimeUnit unit) throws InterruptedException, ExecutionException, TimeoutException {
        return getIn(null, unit.toNanos(timeout));
    }

    final V getIn(ForkJoinPool pool, long nanos) throws InterruptedException, ExecutionException, TimeoutException {
        int outcome = TaskWaits.await(this, pool, true, Math.max(nanos, 0));
        if (outcome == TaskWaits.TIMED_OUT) {
            throw new TimeoutException();
        }
        return resultOf(outcome);
    }

    final V resultOf(int outcome) throws InterruptedException, ExecutionException {
        if (outcome == TaskWaits.INTERRUPTED) {
            throw new InterruptedException();
        }
        boolean isWrapped = Intrinsics.release() >= 25 && this instanceof TaskAdapters.Interruptible;
        if ((outcome & (isWrapped ? ABNORMAL : FAILED)) != 0) {
            throw new ExecutionException(exceptionOf(outcome));
        }
        throwIfAbnormal(outcome);
        return getRawResult();
    }

    public static void invokeAll(ForkJoinTask<?> t1, ForkJoinTask<?> t2) {
        Objects.requireNonNull(t1);
        t2.fork();
        int first = t1.runToOutcome();
        if ((first & ABNORMAL) != 0) {
            cancelQuietly(t2);
            t1.throwIfAbnormal(first);
        }
        t2.throwIfAbnormal(t2.awaitOutcome());
    }

    public static void invokeAll(ForkJoinTask<?>... tasks) {
        try {
            // Backwards, so that each is the newest when its turn comes.
            for (int i = tasks.length - 1; i > 0; i--) {
                tasks[i].fork();
            }
            for (int i = 0; i < tasks.length; i++) {
                tasks[i].throwIfAbnormal(i == 0 ? tasks[i].runToOutcome() : tasks[i].awaitOutcome());
            }
        } catch (Throwable thrown) {
            for (int i = 1; i < tasks.length; i++) {
                cancelQuietly(tasks[i]);
            }
            throw thrown;
        }
    }

    public static <T extends ForkJoinTask<?>> Collection<T> invokeAll(Collection<T> tasks) {
        invokeAll(tasks.toArray(new ForkJoinTask<?>[0]));
        return tasks;
    }

    // The calling thread's pool and deque.

    public static ForkJoinPool getPool() {
        return Thread.currentThread() instanceof ForkJoinWorkerThread worker ? worker.pool : null;
    }

    public static boolean inForkJoinPool() {
        return Thread.currentThread() instanceof ForkJoinWorkerThread;
    }

    public static void helpQuiesce() {
        ForkJoinPool pool = getPool();
        TaskWaits.quiesce(pool != null ? pool : ForkJoinPool.COMMON, false, Long.MAX_VALUE);
    }

    public static int getQueuedTaskCount() {
        UNSAFE.fullFence();
        TaskDeque own = TaskDeque.current();
        return own == null ? 0 : own.size();
    }

    public static int getSurplusQueuedTaskCount() {
        TaskDeque own = TaskDeque.ofWorker();
        if (own == null) {
            return 0;
        }
        int active = Math.max(own.pool.crew.active(), 1);
        int thievesEach = Math.max(own.pool.parallelism - active, 0) / active;
        return own.size() - Math.min(thievesEach, 8);
    }

    protected static ForkJoinTask<?> peekNextLocalTask() {
        UNSAFE.fullFence();
        TaskDeque own = TaskDeque.current();
        return own == null ? null : own.peekNext();
    }

    protected static ForkJoinTask<?> pollNextLocalTask() {
        TaskDeque own = TaskDeque.ofWorker();
        return own == null ? null : own.takeNext();
    }

    protected static ForkJoinTask<?> pollTask() {
        ForkJoinTask<?> task = pollNextLocalTask();
        return task != null || !inForkJoinPool() ? task : getPool().board.poll(false);
    }

    protected static ForkJoinTask<?> pollSubmission() {
        return inForkJoinPool() ? getPool().pollSubmission() : null;
    }

    // Tags.

    public final short getForkJoinTaskTag() {
        return (short) status();
    }

    public final short setForkJoinTaskTag(short newValue) {
        short old;
        do {
            old = getForkJoinTaskTag();
        } while (!compareAndSetForkJoinTaskTag(old, newValue));
        return old;
    }

    public final boolean compareAndSetForkJoinTaskTag(short expect, short update) {
        // A task is usually tagged before anything else happens to it, so this guess saves a read.
        for (int guess = expect & TAG; (short) guess == expect; ) {
            int found = UNSAFE.compareAndExchangeInt(this, STATUS, guess, guess & ~TAG | update & TAG);
            if (found == guess) {
                return true;
            }
            guess = found;
        }
        return false;
    }

    public static ForkJoinTask<?> adapt(Runnable runnable) {
        return new TaskAdapters.OfRunnable<Void>(runnable, null);
    }

    public static <T> ForkJoinTask<T> adapt(Runnable runnable, T result) {
        return new TaskAdapters.OfRunnable<>(runnable, result);
    }

    public static <T> ForkJoinTask<T> adapt(Callable<? extends T> callable) {
        return new TaskAdapters.OfCallable<>(callable);
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
        Failure known = failure;
        int now = status();
        int abnormality = (now & FAILED) != 0 ? STREAM_ABNORMAL | STREAM_THROWN : (now & CANCELLED) != 0 ? STREAM_ABNORMAL : 0;
        out.putFields().put("status", now & (DONE | TAG) | abnormality);
        out.writeFields();
        out.writeObject(known == null ? null : known.thrown);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        int stored = in.readFields().get("status", 0);
        status = stored & (DONE | TAG) | ((stored & STREAM_THROWN) != 0 ? FAILED : (stored & STREAM_ABNORMAL) != 0 ? CANCELLED : 0);
        if (in.readObject() instanceof Throwable thrown) {
            failure = new Failure(thrown);
        }
    }
}
