package java.util.concurrent;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.sync.Deadline;
import rookery.sync.Word;

/**
 * Shuts a pool over a plain {@link LinkedBlockingQueue} down without its lock. Its workers never block once it is
 * shut down, so none has to interrupt the next as it leaves.
 */
@Patch("java/util/concurrent/ThreadPoolExecutor")
final class ThreadPoolPatch {
    @Shadow private AtomicInteger ctl;
    @Shadow private BlockingQueue<Runnable> workQueue;
    @Shadow private ReentrantLock mainLock;
    @Shadow private Roster<Worker> workers;
    @Shadow private long completedTaskCount;
    @Shadow private volatile long keepAliveTime;
    @Shadow private volatile boolean allowCoreThreadTimeOut;
    @Shadow private volatile int corePoolSize;
    @Shadow private volatile int maximumPoolSize;

    private ThreadPoolPatch() {}

    @Shadow private static native int workerCountOf(int control);

    @Shadow private static native boolean isRunning(int control);

    @Shadow private native void decrementWorkerCount();

    @Shadow private native boolean addWorker(Runnable firstTask, boolean core);

    @Shadow private native void addWorkerFailed(Worker worker);

    @Shadow native boolean isStopped();

    @Shadow native void tryTerminate();

    @Patch("java/util/concurrent/ThreadPoolExecutor$Worker")
    private static final class Worker {
        @Shadow Thread thread;
        @Shadow Runnable firstTask;
        @Shadow volatile long completedTasks;

        private Worker() {}

        @Shadow public native boolean tryLock();

        @Shadow public native void unlock();
    }

    /** The pool's workers. Those that leave at its shutdown stay in it, with their counts of tasks. */
    @Replaces("java/util/HashSet")
    @SuppressWarnings("serial")
    static final class Roster<E> extends HashSet<E> {
        /** Not zero once no worker may wait for a task. */
        final Word closed = new Word();
        final Word departed = new Word();

        /** Workers that have yet to be hashed, which most pools never need. */
        private final ArrayList<E> newcomers = new ArrayList<>();

        private void hashNewcomers() {
            for (int last = newcomers.size() - 1; last >= 0; last--) {
                super.add(newcomers.get(last));
                newcomers.remove(last);
            }
        }

        @Override
        public boolean add(E worker) {
            return newcomers.add(worker);
        }

        @Override
        public boolean remove(Object worker) {
            try {
                hashNewcomers();
            } catch (OutOfMemoryError noRoom) {
                return super.remove(worker) | newcomers.remove(worker);
            }
            return super.remove(worker);
        }

        @Override
        public Iterator<E> iterator() {
            hashNewcomers();
            return super.iterator();
        }

        @Override
        public int size() {
            return super.size() + newcomers.size() - departed.value;
        }
    }

    /** Null for any other queue. A subclass counts as such, since it may override {@code take}. */
    @Added
    private LinkedBlockingQueue<Runnable> plainQueue() {
        return workQueue instanceof LinkedBlockingQueue<Runnable> queue && queue.getClass() == LinkedBlockingQueue.class
                ? queue
                : null;
    }

    private Runnable getTask() {
        LinkedBlockingQueue<Runnable> plain = plainQueue();
        boolean starved = false;
        while (true) {
            int control = ctl.get();
            if (!isRunning(control) && (isStopped() || workQueue.isEmpty())) {
                decrementWorkerCount();
                return null;
            }
            int count = workerCountOf(control);
            boolean mayExpire = count > corePoolSize || allowCoreThreadTimeOut;
            boolean isSurplus = mayExpire && (starved || count > maximumPoolSize);
            if (!isSurplus || count == 1 && !workQueue.isEmpty()) {
                try {
                    Runnable task = awaitTask(plain, mayExpire);
                    if (task != null) {
                        return task;
                    }
                    starved = true;
                } catch (InterruptedException somethingChanged) {
                    starved = false;
                }
            } else if (ctl.compareAndSet(control, control - 1)) {
                return null;
            }
        }
    }

    @Added
    private Runnable awaitTask(LinkedBlockingQueue<Runnable> plain, boolean timed) throws InterruptedException {
        if (plain == null) {
            return timed ? workQueue.poll(keepAliveTime, TimeUnit.NANOSECONDS) : workQueue.take();
        }
        return plain.takeBy(timed ? Deadline.after(keepAliveTime, TimeUnit.NANOSECONDS) : Deadline.NEVER, workers.closed);
    }

    /** Only {@code tryTerminate} asks for one, to pass a shutdown on. */
    private void interruptIdleWorkers(boolean onlyOne) {
        LinkedBlockingQueue<Runnable> plain = plainQueue();
        if (plain != null && !isRunning(ctl.get())) {
            if (!onlyOne) {
                workers.closed.value = 1;
                plain.elements.rouse();
            }
            return;
        }
        mainLock.lock();
        try {
            for (Worker worker : workers) {
                interruptIfIdle(worker);
                if (onlyOne) {
                    return;
                }
            }
        } finally {
            mainLock.unlock();
        }
    }

    @Added
    private static void interruptIfIdle(Worker worker) {
        if (worker.thread.isInterrupted() || !worker.tryLock()) {
            return;
        }
        try {
            worker.thread.interrupt();
        } catch (SecurityException refused) {
            // A subclass of Thread may refuse.
        } finally {
            worker.unlock();
        }
    }

    /**
     * A shutdown turns away a worker that is being made for a new task. Others may have counted on it for the tasks
     * that they queued meanwhile, which is likely here, where making a thread takes longer than queueing several.
     */
    @Replaces("java/util/concurrent/ThreadPoolExecutor.addWorkerFailed")
    static void leaveNoTaskStranded(ThreadPoolPatch pool, Worker refused) {
        pool.addWorkerFailed(refused);
        int control = pool.ctl.get();
        if (refused != null && refused.firstTask != null && !isRunning(control) && workerCountOf(control) == 0) {
            pool.addWorker(null, false);
        }
    }

    private void processWorkerExit(Worker worker, boolean threw) {
        if (threw) {
            decrementWorkerCount();
        }
        if (!threw && plainQueue() != null && !isRunning(ctl.get())) {
            workers.departed.add(1);
        } else {
            mainLock.lock();
            try {
                workers.remove(worker);
                completedTaskCount += worker.completedTasks;
            } finally {
                mainLock.unlock();
            }
        }
        tryTerminate();
        if (!isStopped() && (threw || isShortOfWorkers())) {
            addWorker(null, false);
        }
    }

    @Added
    private boolean isShortOfWorkers() {
        int count = workerCountOf(ctl.get());
        return !allowCoreThreadTimeOut && count < corePoolSize || count == 0 && !workQueue.isEmpty();
    }
}
