package java.util.concurrent;

import jdk.internal.misc.Unsafe;
import rookery.vm.Native;

/** A task that completes when its subtasks have counted down. */
public abstract class CountedCompleter<T> extends ForkJoinTask<T> {
    private static final long serialVersionUID = 5232453752276485070L;

    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    private static final long PENDING = UNSAFE.objectFieldOffset(CountedCompleter.class, "pending");
    private static final int LONGEST_PAUSE = 2048;

    private final CountedCompleter<?> completer;
    private volatile int pending;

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
        return pending;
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
        for (int pause = 4; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
            int count = pending;
            if (count == 0 || compareAndSetPendingCount(count, count - 1)) {
                return count;
            }
            // Hundreds of siblings that all tried again at once would each fail hundreds of times.
            for (int turns = (int) Native.nanoTime() * 0x9E3779B9 >>> 16 & pause - 1; turns > 0; turns--) {
                Thread.onSpinWait();
            }
        }
    }

    public final CountedCompleter<?> firstComplete() {
        return decrementPendingCountUnlessZero() == 0 ? this : null;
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
