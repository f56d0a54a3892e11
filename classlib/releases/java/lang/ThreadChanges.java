package java.lang;

import java.security.AccessControlContext;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Executor;
import rookery.link.Added;
import rookery.link.Before;
import rookery.link.Constant;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.link.Since;
import rookery.vm.Intrinsics;
import sun.nio.ch.Interruptible;

/** What {@code Thread} has gained since 17, and what the JDK's newer classes ask of it. */
@Since(21)
@Patch("java/lang/Thread")
final class ThreadChanges {
    @Shadow private long tid;
    @Shadow private ThreadGroup group;
    @Shadow private volatile int phase;
    @Shadow ThreadLocal.ThreadLocalMap threadLocals;
    @Shadow ThreadLocal.ThreadLocalMap inheritableThreadLocals;
    /** Null until the thread binds a scoped value. */
    private Scopes scopes;

    @Shadow
    ThreadChanges(ThreadGroup group, Runnable task, String name, long stackSize, boolean inheritLocals) {}

    @Added
    ThreadChanges(ThreadGroup group, String name, int characteristics, Runnable task, long stackSize) {
        this(group, task, name, stackSize, (characteristics & Thread.NO_INHERIT_THREAD_LOCALS) == 0);
    }

    @Added
    @Before(25)
    @SuppressWarnings("removal")
    ThreadChanges(ThreadGroup group, String name, int characteristics, Runnable task, long stackSize, AccessControlContext context) {
        this(group, name, characteristics, task, stackSize);
    }

    @Added
    @Inline
    private static ThreadChanges current() {
        return (ThreadChanges) (Object) Thread.currentThread();
    }

    @Added
    @Inline
    private Thread self() {
        return (Thread) (Object) this;
    }

    @Added
    public final long threadId() {
        return tid;
    }

    @Added
    public static OfPlatform ofPlatform() {
        return new PlatformBuilder();
    }

    @Added
    public static OfVirtual ofVirtual() {
        return new VirtualBuilder();
    }

    @Added
    public static Thread startVirtualThread(Runnable task) {
        Thread thread = new VirtualThread(null, 0, Objects.requireNonNull(task));
        thread.start();
        return thread;
    }

    @Added
    public static void sleep(Duration duration) throws InterruptedException {
        if (!duration.isNegative()) {
            Thread.sleep(millisOf(duration), duration.getNano() % 1_000_000);
        }
    }

    @Added
    public final boolean join(Duration duration) throws InterruptedException {
        boolean isPositive = !duration.isNegative() && !duration.isZero();
        if (phase == Thread.UNSTARTED) {
            throw new IllegalThreadStateException("Thread not started");
        }
        if (isPositive && self().isAlive()) {
            self().join(millisOf(duration), duration.getNano() % 1_000_000);
        }
        return !self().isAlive();
    }

    @Added
    private static long millisOf(Duration duration) {
        return Math.min(duration.getSeconds(), Long.MAX_VALUE / 2000) * 1000 + duration.getNano() / 1_000_000;
    }

    @Added static String genThreadName() { return "Thread-" + current().group.counter.takeNumber(); }
    @Added static Thread currentCarrierThread() { return Thread.currentThread(); }
    @Added void start(Container container) { Thread.launch(self()); }
    @Added Container threadContainer() { return null; }
    @Added @Since(25) void blockedOn(Interruptible channel) {}
    @Added void daemon(boolean isDaemon) { self().setDaemon(isDaemon); }
    @Added void priority(int priority) { self().setPriority(priority); }
    @Added void uncaughtExceptionHandler(Thread.UncaughtExceptionHandler handler) { self().setUncaughtExceptionHandler(handler); }

    @Added ThreadLocal.ThreadLocalMap threadLocals() { return threadLocals; }
    @Added void setThreadLocals(ThreadLocal.ThreadLocalMap map) { threadLocals = map; }
    @Added ThreadLocal.ThreadLocalMap inheritableThreadLocals() { return inheritableThreadLocals; }
    @Added void setInheritableThreadLocals(ThreadLocal.ThreadLocalMap map) { inheritableThreadLocals = map; }
    @Added ThreadLocal.ThreadLocalMap terminatingThreadLocals() { return threadLocals; }
    @Added void setTerminatingThreadLocals(ThreadLocal.ThreadLocalMap map) { threadLocals = map; }

    /** Made by the thread itself, so that it lies on its core. */
    private static final class Scopes {
        Object bindings;
        Object[] cache;
    }

    @Added
    private Scopes ownScopes() {
        return scopes != null ? scopes : (scopes = new Scopes());
    }

    @Added static Object scopedValueBindings() { return current().ownScopes().bindings; }
    @Added static void setScopedValueBindings(Object bindings) { current().ownScopes().bindings = bindings; }
    @Added static Object[] scopedValueCache() { return current().ownScopes().cache; }
    @Added static void setScopedValueCache(Object[] cache) { current().ownScopes().cache = cache; }
    @Added static Object findScopedValueBindings() { return null; }
    @Added static void ensureMaterializedForStackWalk(Object bindings) {}

    /** Only structured concurrency, which is in preview, would push one. */
    @Added Scope headStackableScopes() { return null; }

    @Patch("java/lang/Thread$Builder$OfPlatform")
    interface OfPlatform {}

    @Patch("java/lang/Thread$Builder$OfVirtual")
    interface OfVirtual {}

    @Patch("jdk/internal/vm/ThreadContainer")
    interface Container {}

    @Patch("jdk/internal/vm/StackableScope")
    interface Scope {}

    @Patch("java/lang/ThreadBuilders$PlatformThreadBuilder")
    private static final class PlatformBuilder implements OfPlatform {
        @Shadow PlatformBuilder() {}
    }

    @Patch("java/lang/ThreadBuilders$VirtualThreadBuilder")
    private static final class VirtualBuilder implements OfVirtual {
        @Shadow VirtualBuilder() {}
    }

    @Patch("java/lang/ThreadBuilders")
    private static final class Builders {
        private Builders() {}

        static Thread newVirtualThread(Executor scheduler, String name, int characteristics, Runnable task) {
            return new VirtualThread(name, characteristics, task);
        }
    }

    @Patch("java/lang/BaseVirtualThread")
    abstract static class BaseVirtual extends Thread {
        @Shadow
        BaseVirtual(String name, int characteristics, boolean isBound) {}

        @Shadow abstract void park();
        @Shadow abstract void parkNanos(long nanos);
        @Shadow abstract void unpark();
    }

    @Patch("java/lang/ThreadLocal")
    private static final class Locals {
        @Shadow @Constant private static final boolean TRACE_VTHREAD_LOCALS = false;

        private Locals() {}

        private static boolean traceVirtualThreadLocals() {
            return false;
        }
    }

    /** Containers serve HotSpot's dumps. Ours ask the cores. */
    @Patch(value = "jdk/internal/vm/ThreadContainers", dropInitializer = true)
    private static final class Containers {
        private Containers() {}

        public static Object registerContainer(Container container) {
            return null;
        }

        public static void deregisterContainer(Object key) {}
    }

    @Patch(value = "jdk/internal/vm/SharedThreadContainer", dropInitializer = true)
    private static final class PoolContainer {
        private PoolContainer() {}

        public static PoolContainer create(String name) {
            return (PoolContainer) Intrinsics.blank(PoolContainer.class);
        }

        public void start(Thread thread) {
            Thread.launch(thread);
        }

        public void close() {}
    }

    /** The JDK prefers its own locks only because a monitor would pin a carrier. */
    @Before(25)
    @Patch(value = "jdk/internal/misc/InternalLock", dropInitializer = true)
    private static final class Locks {
        @Shadow @Constant private static final boolean CAN_USE_INTERNAL_LOCK = false;

        private Locks() {}
    }
}
