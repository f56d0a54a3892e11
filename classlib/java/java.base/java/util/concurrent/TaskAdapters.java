package java.util.concurrent;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import rookery.vm.Intrinsics;

/** The tasks in which a pool runs a {@code Runnable} or a {@code Callable}. */
@SuppressWarnings("serial")
final class TaskAdapters {
    private TaskAdapters() {}

    abstract static class Adapter<T> extends ForkJoinTask<T> implements RunnableFuture<T> {
        final Object body;
        T result;

        Adapter(Object body) {
            this.body = Objects.requireNonNull(body);
        }

        @Override
        public final T getRawResult() {
            return result;
        }

        @Override
        protected final void setRawResult(T value) {
            result = value;
        }

        @Override
        public final void run() {
            invoke();
        }

        @Override
        public final String toString() {
            return super.toString() + "[Wrapped task = " + body + "]";
        }
    }

    static class OfRunnable<T> extends Adapter<T> {
        OfRunnable(Runnable body, T result) {
            super(body);
            this.result = result;
        }

        @Override
        protected final boolean exec() {
            ((Runnable) body).run();
            return true;
        }
    }

    /** Nobody holds its future, so its exception goes to the thread's handler. */
    static final class Executed extends OfRunnable<Void> {
        Executed(Runnable body) {
            super(body, null);
        }

        @Override
        int fail(Throwable thrown) {
            if (markFailed(thrown)) {
                Thread self = Thread.currentThread();
                try {
                    self.getUncaughtExceptionHandler().uncaughtException(self, thrown);
                } catch (Throwable second) {
                    // The worker outlives a handler that throws.
                }
            }
            return status();
        }
    }

    static class OfCallable<T> extends Adapter<T> {
        OfCallable(Callable<? extends T> body) {
            super(body);
        }

        @SuppressWarnings("unchecked")
        final T call() throws Exception {
            return ((Callable<? extends T>) body).call();
        }

        @Override
        protected boolean exec() {
            try {
                result = call();
                return true;
            } catch (Exception thrown) {
                throw thrown instanceof RuntimeException unchecked ? unchecked : new RuntimeException(thrown);
            }
        }
    }

    /** Cancelling it interrupts its thread, but never once that has gone on to another task. */
    static class Interruptible<T> extends OfCallable<T> {
        private volatile Thread runner;
        private volatile boolean isInterrupting;

        Interruptible(Callable<? extends T> body) {
            super(body);
        }

        static <T> Interruptible<T> of(Runnable body, T result) {
            return new Interruptible<>(Executors.callable(body, result));
        }

        void perform() {
            if (Intrinsics.release() < 25) {
                super.exec();
                return;
            }
            try {
                offerResult(call());
            } catch (Exception thrown) {
                fail(thrown);
            }
        }

        void offerResult(T value) {
            result = value;
        }

        @Override
        protected final boolean exec() {
            Thread.interrupted();
            runner = Thread.currentThread();
            try {
                ForkJoinPool pool = getPool();
                if (pool != null && pool.isStopping()) {
                    cancel(false);
                } else if (!isDone()) {
                    perform();
                }
                return true;
            } finally {
                runner = null;
                while (isInterrupting) {
                    Thread.yield();
                }
                Thread.interrupted();
            }
        }

        @Override
        public boolean cancel(boolean mayInterruptIfRunning) {
            boolean isCancelled = markCancelled();
            if (isCancelled && mayInterruptIfRunning && runner != null) {
                interruptRunner();
            }
            return isCancelled;
        }

        final synchronized void interruptRunner() {
            isInterrupting = true;
            try {
                Thread thread = runner;
                if (thread != null) {
                    thread.interrupt();
                }
            } finally {
                isInterrupting = false;
            }
        }
    }

    /** Completes with the first result of its entrants, or fails with the last of them. It is never run. */
    static final class Race<T> extends ForkJoinTask<T> {
        private final AtomicInteger remaining;
        private volatile T result;

        Race(int entrants) {
            remaining = new AtomicInteger(entrants);
        }

        @Override
        public T getRawResult() {
            return result;
        }

        @Override
        protected void setRawResult(T value) {
            result = value;
        }

        @Override
        protected boolean exec() {
            return false;
        }

        final class Entrant extends Interruptible<T> {
            Entrant(Callable<? extends T> body) {
                super(body);
            }

            @Override
            void perform() {
                try {
                    if (!Race.this.isDone()) {
                        Race.this.complete(call());
                    }
                } catch (Throwable thrown) {
                    dropOut(thrown);
                }
            }

            @Override
            public boolean cancel(boolean mayInterruptIfRunning) {
                if (!Race.this.isDone()) {
                    dropOut(new CancellationException());
                }
                return super.cancel(mayInterruptIfRunning);
            }

            private void dropOut(Throwable reason) {
                if (setForkJoinTaskTag((short) 1) == 0 && remaining.decrementAndGet() == 0) {
                    Race.this.markFailed(reason);
                }
            }
        }
    }
}
