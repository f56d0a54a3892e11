package java.util.concurrent;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import rookery.link.Added;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.link.Since;

/** What fork-join pools and their tasks have gained since 17, but for {@link PoolDelays}. */
@Since(21)
@Patch("java/util/concurrent/ForkJoinPool")
final class PoolChanges {
    private static final int MOST_THREADS = 0x7FFF;

    private PoolChanges() {}

    @Added
    @Inline
    private ForkJoinPool self() {
        return (ForkJoinPool) (Object) this;
    }

    @Added
    public <T> ForkJoinTask<T> lazySubmit(ForkJoinTask<T> task) {
        return self().submit(task);
    }

    @Added
    public <T> ForkJoinTask<T> externalSubmit(ForkJoinTask<T> task) {
        return self().submit(task);
    }

    @Added
    public int setParallelism(int size) {
        if (size < 1 || size > MOST_THREADS) {
            throw new IllegalArgumentException();
        }
        if (self().isCommon && System.getProperty("java.util.concurrent.ForkJoinPool.common.parallelism") != null) {
            throw new UnsupportedOperationException("Cannot override System property");
        }
        return self().crew.resize(size);
    }

    @Added
    public void close() {
        ForkJoinPool pool = self();
        boolean isInterrupted = false;
        pool.shutdown();
        while (!pool.isCommon && !pool.isTerminated()) {
            try {
                pool.awaitTermination(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
            } catch (InterruptedException impatient) {
                isInterrupted = true;
                pool.shutdownNow();
            }
        }
        if (isInterrupted) {
            Thread.currentThread().interrupt();
        }
    }

    @Added
    @Since(25)
    public <T> List<Future<T>> invokeAllUninterruptibly(Collection<? extends Callable<T>> tasks) {
        List<Future<T>> futures = new ArrayList<>(tasks.size());
        try {
            tasks.forEach(task -> futures.add(self().submit(ForkJoinTask.adapt(task))));
        } catch (RuntimeException | Error refused) {
            futures.forEach(ForkJoinTask::cancelQuietly);
            throw refused;
        }
        for (int i = futures.size() - 1; i >= 0; i--) {
            ((ForkJoinTask<T>) futures.get(i)).quietlyJoin();
        }
        return futures;
    }

    /** For those who need some thread to run their tasks. */
    @Added
    @Since(25)
    static ForkJoinPool asyncCommonPool() {
        if (ForkJoinPool.COMMON.crew.wanted() == 0) {
            ForkJoinPool.COMMON.crew.resize(2);
        }
        return ForkJoinPool.COMMON;
    }

    @Patch("java/util/concurrent/ForkJoinTask")
    private static final class Task {
        private Task() {}

        @Added
        public final boolean quietlyJoin(long timeout, TimeUnit unit) throws InterruptedException {
            int outcome = TaskWaits.await((ForkJoinTask<?>) (Object) this, null, true, Math.max(unit.toNanos(timeout), 0));
            if (outcome == TaskWaits.INTERRUPTED) {
                throw new InterruptedException();
            }
            return outcome < 0;
        }

        @Added
        public final boolean quietlyJoinUninterruptibly(long timeout, TimeUnit unit) {
            return TaskWaits.await((ForkJoinTask<?>) (Object) this, null, false, Math.max(unit.toNanos(timeout), 0)) < 0;
        }

        @Added
        public static <T> ForkJoinTask<T> adaptInterruptible(Callable<? extends T> callable) {
            return new TaskAdapters.Interruptible<>(callable);
        }

        @Added
        @Since(25)
        public static <T> ForkJoinTask<T> adaptInterruptible(Runnable runnable, T result) {
            return TaskAdapters.Interruptible.of(runnable, result);
        }

        @Added
        @Since(25)
        public static ForkJoinTask<?> adaptInterruptible(Runnable runnable) {
            return TaskAdapters.Interruptible.of(runnable, null);
        }
    }
}
