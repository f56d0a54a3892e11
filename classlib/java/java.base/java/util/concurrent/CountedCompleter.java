package java.util.concurrent;

import jdk.internal.misc.Unsafe;

/** A task that completes when its subtasks have counted down. */
public abstract class CountedCompleter<T> extends ForkJoinTask<T> {
    private static final long serialVersionUID = 5232453752276485070L;

    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final long PENDING = UNSAFE.objectFieldOffset(CountedCompleter.class, "pending");

    private final CountedCompleter<?> completer;
    private volatile int pending;
    /** Subtasks have collided in counting down, so the count may be negative for a moment where zero is meant. */
    private volatile boolean isCrowded;

    protected CountedCompleter(CountedCompleter<?> completer, int initialPendingCount) {
        this(completer);
        pending = initialPendingCount;
    }

    protected CountedCompleter(CountedCompleter<?> completer) {
        this.completer = completer;
    }

    protected CountedCompleter() {
        this(null);
    }

    public abstract void compute();

    public void onCompletion(CountedCompleter<?> caller) {}

    public boolean onExceptionalCompletion(Throwable ex, CountedCompleter<?> caller) {
        return true;
    }

    @Override
    protected final boolean exec() {
        compute();
        return false;
    }

    @Override
    public T getRawResult() {
        return null;
    }

    @Override
    protected void setRawResult(T t) {}

    public final CountedCompleter<?> getCompleter() {
        return completer;
    }

    public final CountedCompleter<?> getRoot() {
        CountedCompleter<?> root = this;
        while (root.completer != null) {
            root = root.completer;
        }
        return root;
    }

    /** Whether the task is this one, or completes towards it. */
    final boolean isAbove(ForkJoinTask<?> task) {
        CountedCompleter<?> step = task instanceof CountedCompleter<?> counted ? counted : null;
        while (step != null && step != this) {
            step = step.completer;
        }
        return step != null;
    }

    public final int getPendingCount() {
        int count = pending;
        return count < 0 && isCrowded ? 0 : count;
    }

    public final void setPendingCount(int count) {
        pending = count;
    }

    public final void addToPendingCount(int delta) {
        UNSAFE.getAndAddInt(this, PENDING, delta);
    }

    public final boolean compareAndSetPendingCount(int expected, int count) {
        return UNSAFE.compareAndSetInt(this, PENDING, expected, count);
    }

    public final int decrementPendingCountUnlessZero() {
        int count;
        do {
            count = getPendingCount();
        } while (count != 0 && !compareAndSetPendingCount(count, count - 1));
        return count;
    }

    public final CountedCompleter<?> firstComplete() {
        for (int count; (count = getPendingCount()) != 0; ) {
            if (count > 1 && isCrowded) {
                return countDownInCrowd();
            }
            if (compareAndSetPendingCount(count, count - 1)) {
                return null;
            }
            if (count > 2) {
                isCrowded = true;
            }
        }
        return this;
    }

    /** Hundreds of siblings that retried a compare-and-set would each fail hundreds of times. */
    private CountedCompleter<?> countDownInCrowd() {
        if (UNSAFE.getAndAddInt(this, PENDING, -1) > 0) {
            return null;
        }
        addToPendingCount(1);
        return this;
    }

    public final CountedCompleter<?> nextComplete() {
        if (completer == null) {
            quietlyComplete();
            return null;
        }
        return completer.firstComplete();
    }

    public final void tryComplete() {
        CountedCompleter<?> caller = this;
        for (CountedCompleter<?> ready = firstComplete(); ready != null; ready = ready.nextComplete()) {
            ready.onCompletion(caller);
            caller = ready;
        }
    }

    public final void propagateCompletion() {
        CountedCompleter<?> ready = firstComplete();
        while (ready != null) {
            ready = ready.nextComplete();
        }
    }

    @Override
    public void complete(T rawResult) {
        setRawResult(rawResult);
        onCompletion(this);
        quietlyComplete();
        if (completer != null) {
            completer.tryComplete();
        }
    }

    public final void quietlyCompleteRoot() {
        getRoot().quietlyComplete();
    }

    public final void helpComplete(int maxTasks) {
        TaskDeque own = TaskDeque.current();
        int left = own == null ? 0 : maxTasks;
        while (left > 0 && !isDone() && TaskWaits.runNewestUnder(this, own)) {
            left--;
        }
    }

    @Override
    final int fail(Throwable thrown) {
        CountedCompleter<?> caller = this;
        for (CountedCompleter<?> task = this; task != null; task = task.completer) {
            if (!task.markFailed(thrown) || !task.onExceptionalCompletion(thrown, caller)) {
                break;
            }
            caller = task;
        }
        return status();
    }
}
