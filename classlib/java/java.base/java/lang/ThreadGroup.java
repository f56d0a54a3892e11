package java.lang;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import rookery.link.Inline;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;

/** A named set of threads. The tree of groups is guarded by the monitor of {@code counter}, which all share. */
public class ThreadGroup implements Thread.UncaughtExceptionHandler {
    /** The units of {@code census}: a thread that is alive, and one that has not ended. */
    static final long ALIVE = 1;
    private static final long MEMBER = 1L << 32;

    final Thread.Counter counter;

    private final ThreadGroup parent;
    private final String name;
    private int maxPriority;
    private volatile boolean daemon;
    private ThreadGroup firstChild;
    private ThreadGroup lastChild;
    private ThreadGroup previousSibling;
    private ThreadGroup nextSibling;
    private volatile long census;
    private volatile boolean destroyed;

    public ThreadGroup(String name) {
        this(Thread.currentThread().getThreadGroup(), name);
    }

    public ThreadGroup(ThreadGroup parent, String name) {
        this(parent, name, parent.counter, parent.maxPriority);
        daemon = parent.daemon;
        synchronized (counter) {
            parent.requireOpen();
            parent.adopt(this);
        }
    }

    private ThreadGroup(ThreadGroup parent, String name, Thread.Counter counter, int maxPriority) {
        this.parent = parent;
        this.name = name;
        this.counter = counter;
        this.maxPriority = maxPriority;
    }

    static ThreadGroup createMain() {
        ThreadGroup system = new ThreadGroup(null, "system", new Thread.Counter(), Thread.MAX_PRIORITY);
        system.adopt(new ThreadGroup(system, "main", system.counter, Thread.MAX_PRIORITY));
        return system.firstChild;
    }

    private void adopt(ThreadGroup child) {
        link(lastChild, child);
        link(child, null);
    }

    /** Makes two children neighbours; null stands for an end of the list. */
    private void link(ThreadGroup before, ThreadGroup after) {
        if (before == null) {
            firstChild = after;
        } else {
            before.nextSibling = after;
        }
        if (after == null) {
            lastChild = before;
        } else {
            after.previousSibling = before;
        }
    }

    /** Only programs that read the census pay for keeping it. */
    @Inline
    void count(long change) {
        if (Intrinsics.reaches("java/lang/ThreadGroup", "census")) {
            Intrinsics.accessLong(Abi.ADD, this, Intrinsics.fieldOffset("java/lang/ThreadGroup", "census"), change, 0);
        }
    }

    private long census() {
        return census;
    }

    @Inline
    void requireOpen() {
        if (Intrinsics.reaches("java/lang/ThreadGroup", "close") && destroyed) {
            throw new IllegalThreadStateException();
        }
    }

    /** Takes in a new thread. */
    @Inline
    void admit() {
        requireOpen();
        count(MEMBER);
    }

    /** Lets go of a thread that has ended. */
    @Inline
    void dismiss() {
        count(-MEMBER);
        if (Intrinsics.release() < 21 && Intrinsics.reaches("java/lang/ThreadGroup", "setDaemon")) {
            closeIfSpent();
        }
    }

    private void closeIfSpent() {
        if (daemon && census() == 0) {
            synchronized (counter) {
                if (!destroyed && firstChild == null && census() == 0) {
                    close();
                }
            }
        }
    }

    private void close() {
        if (parent != null) {
            destroyed = true;
            parent.link(previousSibling, nextSibling);
            previousSibling = nextSibling = null;
            parent.closeIfSpent();
        }
    }

    public final String getName() {
        return name;
    }

    public final ThreadGroup getParent() {
        return parent;
    }

    public final boolean parentOf(ThreadGroup group) {
        return group != null && (group == this || parentOf(group.parent));
    }

    public final int getMaxPriority() {
        return maxPriority;
    }

    public final void setMaxPriority(int priority) {
        if (priority >= Thread.MIN_PRIORITY && priority <= Thread.MAX_PRIORITY) {
            maxPriority = parent == null ? priority : Math.min(priority, parent.maxPriority);
            groups(false).forEach(child -> child.setMaxPriority(priority));
        }
    }

    public final boolean isDaemon() {
        return daemon;
    }

    public final void setDaemon(boolean daemon) {
        this.daemon = daemon;
    }

    public boolean isDestroyed() {
        return destroyed;
    }

    public final void destroy() {
        if (Intrinsics.release() >= 21) {
            return;
        }
        synchronized (counter) {
            if (destroyed || (int) census() > 0) {
                throw new IllegalThreadStateException();
            }
            List<ThreadGroup> children = groups(false);
            children.forEach(ThreadGroup::destroy);
            // A daemon group has gone with its last child.
            if (!destroyed) {
                close();
            }
        }
    }

    public final void checkAccess() {}

    public int activeCount() {
        int count = (int) census();
        for (ThreadGroup group : groups(true)) {
            count += (int) group.census();
        }
        return count;
    }

    public int enumerate(Thread[] threads) {
        return enumerate(threads, true);
    }

    public int enumerate(Thread[] threads, boolean recurse) {
        return fill(threads, threads(recurse));
    }

    public int activeGroupCount() {
        return groups(true).size();
    }

    public int enumerate(ThreadGroup[] groups) {
        return enumerate(groups, true);
    }

    public int enumerate(ThreadGroup[] groups, boolean recurse) {
        return fill(groups, groups(recurse));
    }

    public final void interrupt() {
        threads(true).forEach(Thread::interrupt);
    }

    public void list() {
        list("");
    }

    private void list(String indent) {
        System.out.println(indent + this);
        threads(false).forEach(thread -> System.out.println(indent + "    " + thread));
        groups(false).forEach(child -> child.list(indent + "    "));
    }

    /** Its own threads come first, then those of each subgroup in turn. From Java 21 on, they come as they started. */
    private List<Thread> threads(boolean recurse) {
        if (Intrinsics.release() >= 21) {
            List<Thread> all = LiveThreads.snapshot();
            all.removeIf(thread -> recurse ? !parentOf(thread.getThreadGroup()) : thread.getThreadGroup() != this);
            return all;
        }
        Map<ThreadGroup, List<Thread>> byGroup = new IdentityHashMap<>();
        for (Thread thread : LiveThreads.snapshot()) {
            byGroup.computeIfAbsent(thread.getThreadGroup(), group -> new ArrayList<>()).add(thread);
        }
        List<Thread> members = new ArrayList<>();
        gather(byGroup, recurse, members);
        return members;
    }

    private void gather(Map<ThreadGroup, List<Thread>> byGroup, boolean recurse, List<Thread> members) {
        members.addAll(byGroup.getOrDefault(this, List.of()));
        if (recurse) {
            groups(false).forEach(child -> child.gather(byGroup, true, members));
        }
    }

    private List<ThreadGroup> groups(boolean recurse) {
        List<ThreadGroup> found = new ArrayList<>();
        synchronized (counter) {
            for (ThreadGroup child = firstChild; child != null; child = child.nextSibling) {
                found.add(child);
            }
        }
        for (int i = 0, children = found.size(); recurse && i < children; i++) {
            found.addAll(found.get(i).groups(true));
        }
        return found;
    }

    private static <T> int fill(T[] array, List<T> items) {
        int count = Math.min(array.length, items.size());
        System.arraycopy(items.toArray(), 0, array, 0, count);
        return count;
    }

    @Override
    public void uncaughtException(Thread thread, Throwable thrown) {
        Thread.UncaughtExceptionHandler handler = parent != null ? parent : Thread.getDefaultUncaughtExceptionHandler();
        if (handler != null) {
            handler.uncaughtException(thread, thrown);
        } else if (Intrinsics.release() >= 21 || !(thrown instanceof ThreadDeath)) {
            PrintStream err = System.err;
            synchronized (err) {
                err.print("Exception in thread \"" + thread.getName() + "\" ");
                thrown.printStackTrace(err);
            }
        }
    }

    @Override
    public String toString() {
        return getClass().getName() + "[name=" + name + ",maxpri=" + maxPriority + "]";
    }
}
