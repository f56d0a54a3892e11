package java.util.concurrent;

import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.Set;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Since;
import rookery.sync.Word;

/**
 * The threads of an executor that has one for each task. In the JDK's hash set, each would lock a bin as it starts
 * and as it ends. Here an end is one addition, and starts pay for sweeping the list.
 */
@Since(21)
final class TaskThreads extends AbstractSet<Thread> {
    private static final int SLACK = 16;

    private final Word running = new Word();
    private ArrayList<Thread> listed = new ArrayList<>();
    /** Those that the last sweep kept though their tasks were over, which must not cause the next. */
    private int lingering;

    @Patch("java/util/concurrent/ThreadPerTaskExecutor")
    private static final class Executor {
        private Executor() {}

        @Replaces("java/util/concurrent/ConcurrentHashMap.newKeySet")
        static Set<Thread> newSet() {
            return new TaskThreads();
        }
    }

    @Override
    public synchronized boolean add(Thread thread) {
        if (listed.size() > 2 * (running.add(1) + lingering) + SLACK) {
            listed = unfinished();
            lingering = Math.max(listed.size() - running.value, 0);
        }
        return listed.add(thread);
    }

    private synchronized ArrayList<Thread> unfinished() {
        ArrayList<Thread> kept = new ArrayList<>();
        for (Thread thread : listed) {
            if (thread.getThreadGroup() != null) {
                kept.add(thread);
            }
        }
        return kept;
    }

    @Override
    public boolean remove(Object thread) {
        return running.add(-1) > 0;
    }

    @Override
    public int size() {
        return running.value;
    }

    @Override
    public Iterator<Thread> iterator() {
        return unfinished().iterator();
    }
}
