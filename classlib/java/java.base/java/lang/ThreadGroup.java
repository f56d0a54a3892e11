package java.lang;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;

/** A named set of threads. Groups are never destroyed, as in later JDKs. */
public class ThreadGroup implements Thread.UncaughtExceptionHandler {
    final Thread.Counter counter;

    private final ThreadGroup parent;
    private final String name;
    private int maxPriority;
    private boolean daemon;
    private ThreadGroup firstChild;
    private ThreadGroup nextSibling;

    public ThreadGroup(String name) {
        this(Thread.currentThread().getThreadGroup(), name);
    }

    public ThreadGroup(ThreadGroup parent, String name) {
        this(parent, name, parent.counter, parent.maxPriority);
        daemon = parent.daemon;
        synchronized (counter) {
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
        system.firstChild = new ThreadGroup(system, "main", system.counter, Thread.MAX_PRIORITY);
        return system.firstChild;
    }

    private void adopt(ThreadGroup child) {
        if (firstChild == null) {
            firstChild = child;
            return;
        }
        ThreadGroup last = firstChild;
        while (last.nextSibling != null) {
            last = last.nextSibling;
        }
        last.nextSibling = child;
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
        return false;
    }

    public final void destroy() {
        if (activeCount() > 0) {
            throw new IllegalThreadStateException();
        }
    }

    public final void checkAccess() {}

    public int activeCount() {
        return threads(true).size();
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

    private List<Thread> threads(boolean recurse) {
        List<Thread> members = new ArrayList<>();
        for (Thread thread : LiveThreads.snapshot()) {
            ThreadGroup group = thread.getThreadGroup();
            if (recurse ? parentOf(group) : group == this) {
                members.add(thread);
            }
        }
        return members;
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
        } else if (!(thrown instanceof ThreadDeath)) {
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
