package rookery.vm;

import rookery.link.NeverInline;

/**
 * Class initialisation (JLS 12.4.2). The status word of the statics stands in for the specification's lock, so
 * the monitor is taken only when one thread has to wait for another.
 */
final class Initialization {
    /** Set in the status, beside the initialising thread's id, once another thread waits. */
    private static final int AWAITED = 1 << 31;

    private Initialization() {}

    static void run(int handle) {
        Object statics = Native.staticsOf(handle);
        int self = Native.initializerId();
        int status = exchange(statics, Abi.STATUS_FRESH, self);
        if (status == Abi.STATUS_FRESH) {
            runInitializer(Classes.of(handle), statics);
        } else if (status != Abi.STATUS_INITIALIZED && (status & ~AWAITED) != self) {
            if (await(statics, status) == Abi.STATUS_FAILED) {
                throw Causes.explain(Classes.of(handle));
            }
        }
    }

    private static void runInitializer(Class<?> type, Object statics) {
        int outcome = Abi.STATUS_FAILED;
        try {
            if (type.initializer != 0) {
                Intrinsics.call(type.initializer);
            }
            outcome = Abi.STATUS_INITIALIZED;
        } catch (Throwable thrown) {
            Causes.record(type, thrown);
            throw thrown instanceof Error error ? error : new ExceptionInInitializerError(thrown);
        } finally {
            finish(statics, outcome);
        }
    }

    private static void finish(Object statics, int outcome) {
        int previous = Intrinsics.accessInt(Abi.SWAP, Abi.I32, statics, Abi.STATUS, outcome, 0);
        Native.initializerDone();
        if ((previous & AWAITED) != 0) {
            synchronized (statics) {
                Native.monitorNotify(statics, true);
            }
        }
    }

    /** Returns the final status. An interrupt neither ends the wait nor is lost. */
    @NeverInline
    private static int await(Object statics, int status) {
        boolean interrupted = false;
        synchronized (statics) {
            while (status != Abi.STATUS_INITIALIZED && status != Abi.STATUS_FAILED) {
                int seen = exchange(statics, status, status | AWAITED);
                if (seen == status && Native.monitorWait(statics, Waits.FOREVER) == Waits.INTERRUPTED) {
                    interrupted |= Thread.interrupted();
                }
                status = seen;
            }
        }
        if (interrupted) {
            Thread.restoreInterrupt();
        }
        return status;
    }

    private static int exchange(Object statics, int expected, int status) {
        return Intrinsics.accessInt(Abi.COMPARE_AND_EXCHANGE, Abi.I32, statics, Abi.STATUS, status, expected);
    }

    /** Why each class failed, for the errors that later users of it get. */
    private record Causes(Class<?> type, Throwable thrown, String thread, Causes older) {
        private static Causes newest;

        static synchronized void record(Class<?> type, Throwable thrown) {
            newest = new Causes(type, thrown, Thread.currentThread().getName(), newest);
        }

        static synchronized Error explain(Class<?> type) {
            Error error = new NoClassDefFoundError("Could not initialize class ".concat(type.getName()));
            for (Causes cause = newest; cause != null; cause = cause.older) {
                if (cause.type == type) {
                    error.initCause(cause.summary());
                }
            }
            return error;
        }

        private Error summary() {
            String message = thrown.getMessage() == null ? "" : ": ".concat(thrown.getMessage());
            Error summary = new ExceptionInInitializerError(
                    "Exception " + thrown.getClass().getName() + message + " [in thread \"" + thread + "\"]");
            summary.setStackTrace(thrown.getStackTrace());
            return summary;
        }
    }
}
