package rookery.vm;

import java.util.Objects;

/** Ends the program, after the threads registered with {@code Runtime.addShutdownHook}. */
public final class ShutdownHooks {
    private ShutdownHooks() {}

    public static void exit(int status) {
        if (Intrinsics.reaches("rookery/vm/ShutdownHooks", "add")) {
            // A second caller blocks here until the first halts.
            synchronized (ShutdownHooks.class) {
                runAll(Registry.close());
                finish(status);
            }
        }
        finish(status);
    }

    private static void finish(int status) {
        if (Intrinsics.reaches("rookery/vm/ShutdownHooks", "addLast") && Last.action != null) {
            Last.action.run();
        }
        halt(status);
    }

    public static void halt(int status) {
        if (Intrinsics.reaches("rookery/vm/Mapping", "of")) {
            Mapping.writeAllBack();
        }
        Native.halt(status);
    }

    /** What deletes files at the end, after the program's own hooks. */
    public static void addLast(Runnable action) {
        Last.action = action;
    }

    /** The host knows which signal it was, and sets the status. */
    static void exitOnSignal() {
        if (Intrinsics.reaches("rookery/vm/ShutdownHooks", "add") || Intrinsics.reaches("rookery/vm/ShutdownHooks", "addLast")) {
            try {
                Thread.adoptSignalHandler();
                exit(0);
            } catch (Throwable ignored) {
                // There was no room for a hook's thread.
            }
        }
        Native.halt(0);
    }

    private static void runAll(Thread[] hooks) {
        for (Thread hook : hooks) {
            if (hook.getState() == Thread.State.NEW) {
                hook.start();
            }
        }
        for (Thread hook : hooks) {
            while (hook.isAlive()) {
                try {
                    hook.join();
                } catch (InterruptedException ignored) {
                    // Nothing cuts a shutdown short.
                }
            }
        }
    }

    public static void add(Thread hook) {
        synchronized (Registry.class) {
            Registry.requireOpen();
            if (hook.isAlive()) {
                throw new IllegalArgumentException("Hook already running");
            }
            if (!Registry.HOOKS.add(hook)) {
                throw new IllegalArgumentException("Hook previously registered");
            }
        }
    }

    public static boolean remove(Thread hook) {
        synchronized (Registry.class) {
            Registry.requireOpen();
            return Registry.HOOKS.remove(Objects.requireNonNull(hook));
        }
    }

    private static final class Last {
        static volatile Runnable action;
    }

    private static final class Registry {
        static final ThreadSet HOOKS = new ThreadSet();
        private static boolean closed;

        static void requireOpen() {
            if (closed) {
                throw new IllegalStateException("Shutdown in progress");
            }
        }

        static synchronized Thread[] close() {
            closed = true;
            return HOOKS.toArray();
        }
    }
}
