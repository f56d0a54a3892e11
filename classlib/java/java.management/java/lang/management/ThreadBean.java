package java.lang.management;

import java.util.Arrays;
import javax.management.ObjectName;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.vm.Failures;
import sun.management.Util;

/** Threads' names, states and stacks. Only the managers know who holds a monitor, and nothing counts a thread's time. */
final class ThreadBean implements ThreadMXBean {
    private static final long UNKNOWN = -1;

    private static Thread[] threads() {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        for (int room = root.activeCount() + 1; ; room *= 2) {
            Thread[] threads = new Thread[room];
            int count = root.enumerate(threads);
            if (count < room) {
                return Arrays.copyOf(threads, count);
            }
        }
    }

    @Override
    public long[] getAllThreadIds() {
        Thread[] threads = threads();
        long[] ids = new long[threads.length];
        for (int i = 0; i < ids.length; i++) {
            ids[i] = threads[i].getId();
        }
        return ids;
    }

    @Override
    public int getDaemonThreadCount() {
        int count = 0;
        for (Thread thread : threads()) {
            count += thread.isDaemon() ? 1 : 0;
        }
        return count;
    }

    @Override
    public ThreadInfo[] getThreadInfo(long[] ids, int depth) {
        if (depth < 0) {
            throw new IllegalArgumentException("Invalid maxDepth parameter: " + depth);
        }
        Thread[] threads = threads();
        ThreadInfo[] found = new ThreadInfo[ids.length];
        for (int i = 0; i < ids.length; i++) {
            if (ids[i] <= 0) {
                throw new IllegalArgumentException("Invalid thread ID parameter: " + ids[i]);
            }
            for (Thread thread : threads) {
                found[i] = thread.getId() == ids[i] ? describe(thread, depth) : found[i];
            }
        }
        return found;
    }

    private static ThreadInfo describe(Thread thread, int depth) {
        StackTraceElement[] trace = depth == 0 ? new StackTraceElement[0] : thread.getStackTrace();
        trace = Arrays.copyOf(trace, Math.min(trace.length, depth));
        return (ThreadInfo) (Object) new Info(thread, thread.getState().ordinal(), null, null, UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN, trace);
    }

    @Override
    public ThreadInfo[] getThreadInfo(long[] ids, boolean monitors, boolean synchronizers, int depth) {
        if (monitors || synchronizers) {
            throw owners();
        }
        return getThreadInfo(ids, depth);
    }

    @Override
    public ThreadInfo[] dumpAllThreads(boolean monitors, boolean synchronizers, int depth) {
        ThreadInfo[] all = getThreadInfo(getAllThreadIds(), monitors, synchronizers, depth);
        int count = 0;
        for (ThreadInfo info : all) {
            if (info != null) {
                all[count++] = info;
            }
        }
        return Arrays.copyOf(all, count);
    }

    private static RuntimeException owners() {
        return Failures.unsupported("asking who holds a lock; a run that deadlocks or times out prints that");
    }

    private static RuntimeException times() {
        return Failures.unsupported("timing or counting threads from within; use --profile or --stats");
    }

    @Override public ObjectName getObjectName() { return Util.newObjectName(ManagementFactory.THREAD_MXBEAN_NAME); }
    @Override public int getThreadCount() { return threads().length; }
    @Override public ThreadInfo getThreadInfo(long id) { return getThreadInfo(id, 0); }
    @Override public ThreadInfo getThreadInfo(long id, int depth) { return getThreadInfo(new long[] {id}, depth)[0]; }
    @Override public ThreadInfo[] getThreadInfo(long[] ids) { return getThreadInfo(ids, 0); }
    @Override public ThreadInfo[] getThreadInfo(long[] ids, boolean monitors, boolean synchronizers) { return getThreadInfo(ids, monitors, synchronizers, Integer.MAX_VALUE); }
    @Override public ThreadInfo[] dumpAllThreads(boolean monitors, boolean synchronizers) { return dumpAllThreads(monitors, synchronizers, Integer.MAX_VALUE); }

    @Override public boolean isObjectMonitorUsageSupported() { return false; }
    @Override public boolean isSynchronizerUsageSupported() { return false; }
    @Override public long[] findMonitorDeadlockedThreads() { throw owners(); }
    @Override public long[] findDeadlockedThreads() { throw owners(); }

    @Override public boolean isThreadContentionMonitoringSupported() { return false; }
    @Override public boolean isThreadCpuTimeSupported() { return false; }
    @Override public boolean isCurrentThreadCpuTimeSupported() { return false; }
    @Override public boolean isThreadContentionMonitoringEnabled() { throw times(); }
    @Override public void setThreadContentionMonitoringEnabled(boolean enabled) { throw times(); }
    @Override public boolean isThreadCpuTimeEnabled() { throw times(); }
    @Override public void setThreadCpuTimeEnabled(boolean enabled) { throw times(); }
    @Override public long getCurrentThreadCpuTime() { throw times(); }
    @Override public long getCurrentThreadUserTime() { throw times(); }
    @Override public long getThreadCpuTime(long id) { throw times(); }
    @Override public long getThreadUserTime(long id) { throw times(); }
    @Override public int getPeakThreadCount() { throw times(); }
    @Override public void resetPeakThreadCount() { throw times(); }
    @Override public long getTotalStartedThreadCount() { throw times(); }

    /** In place of HotSpot's bits, its state is an ordinal. */
    @Optional
    @Patch("java/lang/management/ThreadInfo")
    private static final class Info {
        @Shadow
        Info(Thread thread, int state, Object lock, Thread owner, long blocks, long blockedMillis, long waits, long waitedMillis,
                StackTraceElement[] trace) {}

        @Replaces("sun/management/ManagementFactoryHelper.toThreadState")
        static Thread.State stateOf(int ordinal) {
            return Thread.State.values()[ordinal];
        }

        @Replaces("sun/management/ManagementFactoryHelper.isThreadSuspended")
        static boolean neverSuspended(int state) {
            return false;
        }

        @Replaces("sun/management/ManagementFactoryHelper.isThreadRunningNative")
        static boolean neverNative(int state) {
            return false;
        }
    }
}
