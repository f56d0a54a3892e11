package java.lang;

import java.security.AccessControlContext;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import rookery.link.Before;
import rookery.link.Hidden;
import rookery.link.Inline;
import rookery.link.Since;
import rookery.link.Unsupported;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.Terminal;
import rookery.vm.Traces;
import rookery.vm.Waits;
import sun.nio.ch.Interruptible;

/**
 * A thread of the VM. The object is private to its creator until it starts, so starting one costs no round
 * trip to a manager. What the runtime calls is static, so that no subclass overrides it by accident.
 */
@SuppressWarnings("removal")
public class Thread implements Runnable {
    public static final int MIN_PRIORITY = 1;
    public static final int NORM_PRIORITY = 5;
    public static final int MAX_PRIORITY = 10;

    /** The one characteristic that the JDK's builders pass on. */
    static final int NO_INHERIT_THREAD_LOCALS = 4;

    static final int UNSTARTED = 0;
    private static final int STARTED = 1;
    private static final int ENDED = 2;

    private final long tid;
    /** While {@code name} is null, it is built on demand from these. A null prefix is {@code Thread-}. */
    private String prefix;
    private int number;
    private final ThreadGroup group;
    private Runnable target;
    private volatile String name;
    /** What the constructor asked for, or 0. */
    private int stackBytes;
    private int priority;
    private boolean daemon;
    /** A stale false only costs the managers another message. */
    private boolean interruptsExpected;
    /** Becomes {@code ENDED} only under this thread's monitor, for {@code join}. */
    private volatile int phase;
    private volatile UncaughtExceptionHandler handler;
    private ClassLoader contextClassLoader;
    LiveThreads.Listing listing;
    /** What the read-write locks keep for this thread. A {@code ThreadLocal} would double their cost. */
    private Object readHolds;

    // The VM and the JDK find these by name.
    private volatile boolean interrupted;
    private int permit;
    @Before(25)
    private AccessControlContext inheritedAccessControlContext;
    volatile Object parkBlocker;
    ThreadLocal.ThreadLocalMap threadLocals;
    ThreadLocal.ThreadLocalMap inheritableThreadLocals;
    long threadLocalRandomSeed;
    int threadLocalRandomProbe;
    int threadLocalRandomSecondarySeed;

    public enum State { NEW, RUNNABLE, BLOCKED, WAITING, TIMED_WAITING, TERMINATED }

    @FunctionalInterface
    public interface UncaughtExceptionHandler {
        void uncaughtException(Thread thread, Throwable thrown);
    }

    public Thread() {
        this(null, null, null, true);
    }

    public Thread(Runnable target) {
        this(null, target, null, true);
    }

    public Thread(ThreadGroup group, Runnable target) {
        this(group, target, null, true);
    }

    public Thread(String name) {
        this(null, null, checked(name), true);
    }

    public Thread(ThreadGroup group, String name) {
        this(group, null, checked(name), true);
    }

    public Thread(Runnable target, String name) {
        this(null, target, checked(name), true);
    }

    public Thread(ThreadGroup group, Runnable target, String name) {
        this(group, target, checked(name), true);
    }

    public Thread(ThreadGroup group, Runnable target, String name, long stackSize) {
        this(group, target, name, stackSize, true);
    }

    public Thread(ThreadGroup group, Runnable target, String name, long stackSize, boolean inheritLocals) {
        this(group, target, checked(name), inheritLocals);
        stackBytes = (int) Math.max(0, Math.min(stackSize, Integer.MAX_VALUE));
    }

    private Thread(ThreadGroup group, Runnable target, String name, boolean inheritLocals) {
        Thread parent = currentThread();
        this.group = group == null ? parent.group : group;
        this.group.admit();
        this.target = target;
        if (name != null) {
            this.name = name;
        }
        daemon = parent.daemon;
        priority = Math.min(parent.priority, this.group.getMaxPriority());
        contextClassLoader = parent.contextClassLoader;
        if (inheritLocals && parent.inheritableThreadLocals != null) {
            inheritableThreadLocals = ThreadLocal.createInheritedMap(parent.inheritableThreadLocals);
        }
        long counts = this.group.counter.take(name == null);
        tid = Counter.id(counts);
        number = Counter.number(counts);
    }

    private Thread(ThreadGroup mainGroup) {
        group = mainGroup;
        tid = Counter.mainId();
        name = "main";
        contextClassLoader = ClassLoader.getSystemClassLoader();
        priority = NORM_PRIORITY;
        phase = STARTED;
    }

    /** For a virtual thread. */
    @Since(21)
    Thread(String name, int characteristics, boolean isBound) {
        this(VirtualThread.Group.ALL, null, name == null ? "" : name, (characteristics & NO_INHERIT_THREAD_LOCALS) == 0);
        daemon = true;
        priority = NORM_PRIORITY;
    }

    private static String checked(String name) {
        return Objects.requireNonNull(name, Intrinsics.release() < 21 ? "name cannot be null" : "'name' is null");
    }

    @Inline
    @Since(21)
    public final boolean isVirtual() {
        return this instanceof VirtualThread;
    }

    /** The same, in any release. */
    @Inline
    public static boolean isVirtual(Thread thread) {
        return Intrinsics.release() >= 21 && thread.isVirtual();
    }

    /** Makes the object for the thread that the VM booted. */
    public static Thread adoptMain() {
        Thread main = new Thread(ThreadGroup.createMain());
        Native.setCurrentThread(main);
        main.group.admit();
        LiveThreads.add(main, main.group);
        return main;
    }

    /** Makes the object for the VM's thread that starts the shutdown hooks. It has no group, and nothing lists it. */
    public static void adoptSignalHandler() {
        Native.setCurrentThread(new Thread((ThreadGroup) null));
    }

    @Inline
    public static Thread currentThread() {
        return (Thread) Native.currentThread();
    }

    @Inline
    public static Object readHolds() {
        return currentThread().readHolds;
    }

    public static void setReadHolds(Object holds) {
        currentThread().readHolds = holds;
    }

    public void start() {
        launch(this);
    }

    @Inline
    static void launch(Thread thread) {
        thread.launch();
    }

    @Inline
    private void launch() {
        group.requireOpen();
        int offset = Intrinsics.fieldOffset("java/lang/Thread", "phase");
        boolean asDaemon = daemon;
        if (Intrinsics.accessInt(Abi.COMPARE_AND_SET, Abi.I32, this, offset, STARTED, UNSTARTED) == 0) {
            throw new IllegalThreadStateException(isVirtual(this) ? "Already started" : null);
        }
        LiveThreads.add(this, group);
        int shortage = Native.spawn(this, asDaemon);
        if (shortage != 0) {
            LiveThreads.remove(this, group);
            phase = UNSTARTED;
            throw new OutOfMemoryError(shortage == Abi.SHORT_OF_RECORDS
                    ? "unable to create native thread: the managers have no room for it"
                    : "unable to create native thread: no core has room for its stack");
        }
    }

    /** The first thing that a thread does. */
    @Inline
    public static void sizeStack(Thread thread) {
        if (thread.stackBytes != 0) {
            Native.sizeStack(thread.stackBytes);
        }
    }

    @Override
    public void run() {
        if (target != null) {
            target.run();
        }
    }

    @Hidden
    public static void dispatchUncaught(Thread thread, Throwable thrown) {
        try {
            thread.getUncaughtExceptionHandler().uncaughtException(thread, thrown);
        } catch (Throwable second) {
            // As on HotSpot, this needs no memory, which is what the handler most likely lacked.
            Terminal.writeText(Terminal.ERR, "\nException: ");
            Terminal.writeText(Terminal.ERR, second.getClass().getName());
            Terminal.writeText(Terminal.ERR, " thrown from the UncaughtExceptionHandler in thread \"");
            Terminal.writeText(Terminal.ERR, nameOrNothing(thread));
            Terminal.writeText(Terminal.ERR, "\"\n");
        }
    }

    private static String nameOrNothing(Thread thread) {
        try {
            return thread.getName();
        } catch (VirtualMachineError noRoom) {
            return "";
        }
    }

    /** The last thing that a thread does. */
    public static void terminate(Thread thread) {
        LiveThreads.remove(thread, thread.group);
        thread.group.dismiss();
        thread.target = null;
        thread.threadLocals = null;
        thread.inheritableThreadLocals = null;
        while (true) {
            try {
                synchronized (thread) {
                    thread.phase = ENDED;
                    Native.monitorNotify(thread, true);
                }
                return;
            } catch (OutOfMemoryError noRoomForTheMonitor) {
                // Whoever joins must hear of the end, so this waits for another thread to make room.
                Native.yieldCore();
            }
        }
    }

    public final boolean isAlive() {
        return phase == STARTED;
    }

    public State getState() {
        int now = phase;
        if (now != STARTED) {
            return now == ENDED ? State.TERMINATED : State.NEW;
        }
        return switch (Native.threadState(this)) {
            case 1 -> State.BLOCKED;
            case 2 -> State.WAITING;
            case 3 -> State.TIMED_WAITING;
            default -> State.RUNNABLE;
        };
    }

    public final void join() throws InterruptedException {
        if (isAlive()) {
            synchronized (this) {
                while (isAlive()) {
                    Waits.on(this, Waits.FOREVER);
                }
            }
        }
    }

    public final void join(long millis) throws InterruptedException {
        join(millis, 0);
    }

    public final void join(long millis, int nanos) throws InterruptedException {
        long left = Waits.nanos(millis, nanos);
        if (left == 0) {
            join();
            return;
        }
        long deadline = Native.nanoTime() + left;
        synchronized (this) {
            for (; left > 0 && isAlive(); left = deadline - Native.nanoTime()) {
                Waits.on(this, left);
            }
        }
    }

    public static void sleep(long millis) throws InterruptedException {
        sleep(millis, 0);
    }

    public static void sleep(long millis, int nanos) throws InterruptedException {
        if (Intrinsics.release() >= 21 && currentThread().isVirtual()) {
            VirtualThread.sleepNanos(Waits.nanos(millis, nanos));
        } else if (Native.sleep(Waits.nanos(millis, nanos))) {
            interrupted();
            throw new InterruptedException("sleep interrupted");
        }
    }

    public static void yield() {
        Native.yieldCore();
    }

    /** The thread that a spinner waits for may be on the same core. */
    public static void onSpinWait() {
        Native.yieldCore();
    }

    public void interrupt() {
        raiseFlag();
        Native.interrupt(this);
    }

    private void raiseFlag() {
        if (!interruptsExpected) {
            Native.expectInterrupts(this);
            interruptsExpected = true;
        }
        interrupted = true;
    }

    public boolean isInterrupted() {
        return interrupted;
    }

    public static boolean interrupted() {
        Thread self = currentThread();
        boolean was = self.interrupted;
        if (was) {
            self.interrupted = false;
        }
        return was;
    }

    /** Sets the current thread's flag without calling an overridden {@code interrupt}. */
    public static void restoreInterrupt() {
        currentThread().raiseFlag();
    }

    /** No channel blocks here, so there is nothing for an interrupt to close. */
    @Before(25)
    static void blockedOn(Interruptible channel) {}

    public static boolean holdsLock(Object monitor) {
        return Native.holdsLock(Objects.requireNonNull(monitor));
    }

    public long getId() {
        return tid;
    }

    public final String getName() {
        String given = name;
        return given != null ? given : (prefix == null ? "Thread-" : prefix).concat(Integer.toString(number));
    }

    /** Puts a number after the name of a thread that has just been made. Most pools' names are never asked for. */
    @Inline
    public static void numberName(Thread thread, int number) {
        thread.prefix = thread.name;
        thread.number = number;
        thread.name = null;
    }

    public final void setName(String name) {
        this.name = Objects.requireNonNull(name, "name cannot be null");
    }

    public final int getPriority() {
        return priority;
    }

    /** Priorities are kept, but do not affect scheduling. */
    public final void setPriority(int priority) {
        if (priority < MIN_PRIORITY || priority > MAX_PRIORITY) {
            throw new IllegalArgumentException();
        }
        this.priority = isVirtual(this) ? NORM_PRIORITY : Math.min(priority, group.getMaxPriority());
    }

    public final boolean isDaemon() {
        return daemon;
    }

    public final void setDaemon(boolean daemon) {
        if (isVirtual(this) && !daemon) {
            throw new IllegalArgumentException("'false' not legal for virtual threads");
        }
        if (isAlive()) {
            throw new IllegalThreadStateException();
        }
        this.daemon = daemon;
    }

    public final ThreadGroup getThreadGroup() {
        return phase == ENDED ? null : group;
    }

    public static int activeCount() {
        return currentThread().group.activeCount();
    }

    public static int enumerate(Thread[] threads) {
        return currentThread().group.enumerate(threads);
    }

    public ClassLoader getContextClassLoader() {
        return contextClassLoader;
    }

    public void setContextClassLoader(ClassLoader loader) {
        contextClassLoader = loader;
    }

    public UncaughtExceptionHandler getUncaughtExceptionHandler() {
        UncaughtExceptionHandler own = handler;
        return own != null && (Intrinsics.release() < 21 || phase != ENDED) ? own : getThreadGroup();
    }

    public void setUncaughtExceptionHandler(UncaughtExceptionHandler handler) {
        this.handler = handler;
    }

    public static UncaughtExceptionHandler getDefaultUncaughtExceptionHandler() {
        return Defaults.handler;
    }

    public static void setDefaultUncaughtExceptionHandler(UncaughtExceptionHandler handler) {
        Defaults.handler = handler;
    }

    public StackTraceElement[] getStackTrace() {
        return this == currentThread() ? new Throwable().getStackTrace() : Traces.of(this);
    }

    public static Map<Thread, StackTraceElement[]> getAllStackTraces() {
        Map<Thread, StackTraceElement[]> traces = new HashMap<>();
        for (Thread thread : LiveThreads.snapshot()) {
            traces.put(thread, thread.getStackTrace());
        }
        return traces;
    }

    public static void dumpStack() {
        new Exception("Stack trace").printStackTrace();
    }

    public final void checkAccess() {}

    @Unsupported("Thread.stop; interrupt the thread instead")
    public final native void stop();

    @Unsupported("Thread.suspend")
    public final native void suspend();

    @Unsupported("Thread.resume")
    public final native void resume();

    @Override
    protected Object clone() throws CloneNotSupportedException {
        throw new CloneNotSupportedException();
    }

    @Override
    public String toString() {
        String start = Intrinsics.release() < 21 ? "Thread[" : "Thread[#" + tid + ",";
        return start + getName() + "," + priority + "," + (phase == ENDED ? "" : group.getName()) + "]";
    }

    private static final class Defaults {
        static volatile UncaughtExceptionHandler handler;
    }

    /** Counts all threads and unnamed ones in the two halves of a word, so that one atomic serves both. */
    static final class Counter {
        private long counts;

        @Inline
        static long mainId() {
            return Intrinsics.release() < 25 ? 1 : 3;
        }

        long take(boolean unnamed) {
            int offset = Intrinsics.fieldOffset("java/lang/Thread$Counter", "counts");
            return Intrinsics.accessLong(Abi.ADD, this, offset, unnamed ? 1L << 32 | 1 : 1L << 32, 0);
        }

        /** For a thread that is named before it is made. */
        int takeNumber() {
            return number(Intrinsics.accessLong(Abi.ADD, this, Intrinsics.fieldOffset("java/lang/Thread$Counter", "counts"), 1, 0));
        }

        static long id(long counts) {
            return mainId() + 1 + (counts >>> 32);
        }

        static int number(long counts) {
            return (int) counts;
        }
    }
}
