package java.util.concurrent;

import java.util.Objects;
import java.util.function.Consumer;
import rookery.link.Added;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.link.Since;
import rookery.vm.Intrinsics;

/** From Java 25 on a pool takes delayed tasks. The JDK's own scheduler keeps them, and this is the pool's side. */
@Since(25)
@Patch("java/util/concurrent/ForkJoinPool")
abstract class PoolDelays implements ScheduledExecutorService {
    /** What the scheduler makes of a pool's stage. */
    private static final int STOPPING = 1;
    private static final int SHUT_DOWN = 2;

    /** The JDK reads this plainly, in tasks that have been through the scheduler. */
    volatile Scheduler delayScheduler;
    private volatile boolean areDelaysOver;

    private PoolDelays() {}

    @Added
    @Inline
    private ForkJoinPool pool() {
        return (ForkJoinPool) (Object) this;
    }

    @Added
    private Scheduler scheduler() {
        if (delayScheduler == null) {
            synchronized (pool().crew) {
                if (delayScheduler == null) {
                    String prefix = pool().workerPrefix;
                    Scheduler made = new Scheduler(pool(), prefix.substring(0, prefix.length() - "worker-".length()).concat("delayScheduler"));
                    made.start();
                    delayScheduler = made;
                }
            }
        }
        return delayScheduler;
    }

    @Added
    final <T> Delayed<T> scheduleDelayedTask(Delayed<T> task) {
        if (!pool().isShutdown()) {
            scheduler().pend(task);
            // A scheduler that has ended in between would never see it.
            if (!pool().isShutdown() || !areDelaysOver || !((Future<?>) (Object) task).cancel(false)) {
                return task;
            }
        }
        throw new RejectedExecutionException();
    }

    @Added
    @SuppressWarnings("unchecked")
    private <T> ScheduledFuture<T> submitDelayed(Delayed<T> task) {
        return (ScheduledFuture<T>) (Object) scheduleDelayedTask(task);
    }

    @Added
    private ScheduledFuture<?> schedule(Runnable command, long delay, long period, TimeUnit unit) {
        return submitDelayed(new Delayed<Void>(unit.toNanos(delay), period, false, Objects.requireNonNull(command), null, pool()));
    }

    @Added
    private static long positive(long period, TimeUnit unit) {
        if (period <= 0) {
            throw new IllegalArgumentException();
        }
        return unit.toNanos(period);
    }

    @Added
    @Override
    public ScheduledFuture<?> schedule(Runnable command, long delay, TimeUnit unit) {
        return schedule(command, delay, 0, unit);
    }

    @Added
    @Override
    public <V> ScheduledFuture<V> schedule(Callable<V> callable, long delay, TimeUnit unit) {
        return submitDelayed(new Delayed<>(unit.toNanos(delay), 0, false, null, Objects.requireNonNull(callable), pool()));
    }

    @Added
    @Override
    public ScheduledFuture<?> scheduleAtFixedRate(Runnable command, long delay, long period, TimeUnit unit) {
        return schedule(command, delay, positive(period, unit), unit);
    }

    @Added
    @Override
    public ScheduledFuture<?> scheduleWithFixedDelay(Runnable command, long delay, long pause, TimeUnit unit) {
        return schedule(command, delay, -positive(pause, unit), unit);
    }

    @Added
    public <V> ForkJoinTask<V> submitWithTimeout(Callable<V> callable, long timeout, TimeUnit unit,
            Consumer<? super ForkJoinTask<V>> onTimeout) {
        Timed<V> task = new Timed<>(callable, onTimeout);
        task.alarm = submitDelayed(new Delayed<Void>(unit.toNanos(timeout), 0, true, task::expire, null, pool()));
        return pool().submit((ForkJoinTask<V>) task);
    }

    @Added
    public void cancelDelayedTasksOnShutdown() {
        scheduler().cancelDelayedTasksOnShutdown();
    }

    @Added
    public long getDelayedTaskCount() {
        return delayScheduler == null ? 0 : delayScheduler.lastStableSize();
    }

    final boolean awaitsDelayedTasks() {
        Scheduler scheduler = Intrinsics.reaches("java/util/concurrent/ForkJoinPool", "scheduler") ? delayScheduler : null;
        if (scheduler == null || areDelaysOver) {
            return false;
        }
        scheduler.signal();
        return true;
    }

    @Added
    final int shutdownStatus(Scheduler asker) {
        return pool().isStopping() ? STOPPING | SHUT_DOWN : pool().isShutdown() ? SHUT_DOWN : 0;
    }

    /** The scheduler asks once it holds no more tasks, and again as it ends. */
    @Added
    final boolean tryStopIfShutdown(Scheduler asker) {
        if (asker.pending != null && !pool().isStopping()) {
            return false;
        }
        areDelaysOver = true;
        pool().crew.advanceShutdown();
        return true;
    }

    /** Even after a shutdown. */
    @Added
    final void executeEnabledScheduledTask(Delayed<?> task) {
        TaskDeque own = pool().board.findOutsider(Thread.currentThread());
        (own != null ? own : pool().board.addOutsider(pool())).push((ForkJoinTask<?>) (Object) task);
    }

    @Added
    static boolean poolIsStopping(ForkJoinPool pool) {
        return pool != null && pool.isStopping();
    }

    @SuppressWarnings("serial")
    private static final class Timed<V> extends TaskAdapters.Interruptible<V> {
        private final Consumer<? super ForkJoinTask<V>> onTimeout;
        Future<?> alarm;

        Timed(Callable<V> body, Consumer<? super ForkJoinTask<V>> onTimeout) {
            super(body);
            this.onTimeout = onTimeout;
        }

        @Override
        void perform() {
            super.perform();
            alarm.cancel(false);
        }

        /** An action may have completed the task already. */
        @Override
        void offerResult(V value) {
            if (!isDone()) {
                result = value;
            }
        }

        void expire() {
            if (!isDone()) {
                if (onTimeout == null) {
                    cancel(true);
                } else {
                    onTimeout.accept(this);
                    interruptRunner();
                }
            }
        }
    }

    @Patch("java/util/concurrent/DelayScheduler")
    static final class Scheduler extends Thread {
        @Shadow volatile Delayed<?> pending;

        @Shadow Scheduler(ForkJoinPool pool, String name) {}

        @Shadow native int signal();
        @Shadow native void pend(Delayed<?> task);
        @Shadow native int lastStableSize();
        @Shadow native void cancelDelayedTasksOnShutdown();
    }

    @Patch("java/util/concurrent/DelayScheduler$ScheduledForkJoinTask")
    static final class Delayed<T> {
        @Shadow
        Delayed(long delay, long period, boolean isImmediate, Runnable runnable, Callable<T> callable, ForkJoinPool pool) {}
    }

    /** What the JDK's delayed task inherits from ours. A status is passed in the JDK's form. */
    @Patch("java/util/concurrent/ForkJoinTask")
    private static final class Task {
        private static final int DONE = 1 << 31;
        private static final int ABNORMAL = 1 << 16;
        private static final int THROWN = 1 << 17;

        private Task() {}

        /** Negative if it was done before. */
        @Added
        final int trySetCancelled() {
            ForkJoinTask<?> task = (ForkJoinTask<?>) (Object) this;
            if (!task.isDone() && task.markCancelled()) {
                return 0;
            }
            return DONE | (task.isCancelled() ? ABNORMAL : task.isCompletedAbnormally() ? ABNORMAL | THROWN : 0);
        }

        @Added final void trySetException(Throwable thrown) { ((ForkJoinTask<?>) (Object) this).fail(thrown); }
        @Added final void doExec() { ((ForkJoinTask<?>) (Object) this).runUnlessDone(); }
        @Added final void setNoUserHelp() {}
    }
}
