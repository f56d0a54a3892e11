package java.util.concurrent.locks;

import java.io.Serializable;
import java.util.Collection;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import rookery.sync.Deadline;

/** The public face of {@link ReadWriteSync}. */
@SuppressWarnings("serial")
public class ReentrantReadWriteLock implements ReadWriteLock, Serializable {
    private final ReadWriteSync sync;
    private final boolean fair;
    private final ReadLock forReading;
    private final WriteLock forWriting;

    public ReentrantReadWriteLock() {
        this(false);
    }

    public ReentrantReadWriteLock(boolean fair) {
        this.fair = fair;
        sync = fair ? new ReadWriteSync.Fair() : new ReadWriteSync.Unfair();
        forReading = new ReadLock(this);
        forWriting = new WriteLock(this);
    }

    public static class ReadLock implements Lock, Serializable {
        private final ReadWriteSync sync;

        protected ReadLock(ReentrantReadWriteLock lock) {
            sync = lock.sync;
        }

        @Override
        public void lock() {
            sync.read();
        }

        @Override
        public void lockInterruptibly() throws InterruptedException {
            sync.readBy(Deadline.NEVER);
        }

        @Override
        public boolean tryLock() {
            return sync.tryRead(true);
        }

        @Override
        public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
            return sync.readBy(Deadline.after(timeout, unit));
        }

        @Override
        public void unlock() {
            sync.endRead();
        }

        @Override
        public Condition newCondition() {
            throw new UnsupportedOperationException();
        }

        @Override
        public String toString() {
            return super.toString() + "[Read locks = " + sync.readLocks() + "]";
        }
    }

    public static class WriteLock implements Lock, Serializable {
        private final ReadWriteSync sync;

        protected WriteLock(ReentrantReadWriteLock lock) {
            sync = lock.sync;
        }

        @Override
        public void lock() {
            sync.acquire(1);
        }

        @Override
        public void lockInterruptibly() throws InterruptedException {
            sync.writeBy(Deadline.NEVER);
        }

        @Override
        public boolean tryLock() {
            return sync.tryWrite(true);
        }

        @Override
        public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
            return sync.writeBy(Deadline.after(timeout, unit));
        }

        @Override
        public void unlock() {
            sync.release(1);
        }

        @Override
        public Condition newCondition() {
            return sync.new ConditionObject();
        }

        public boolean isHeldByCurrentThread() {
            return sync.isHeldExclusively();
        }

        public int getHoldCount() {
            return sync.ownWriteLocks();
        }

        @Override
        public String toString() {
            Thread writer = sync.writer();
            return super.toString() + (writer == null ? "[Unlocked]" : "[Locked by thread " + writer.getName() + "]");
        }
    }

    @Override
    public ReadLock readLock() {
        return forReading;
    }

    @Override
    public WriteLock writeLock() {
        return forWriting;
    }

    public final boolean isFair() {
        return fair;
    }

    protected Thread getOwner() {
        return sync.writer();
    }

    public int getReadLockCount() {
        return sync.readLocks();
    }

    public boolean isWriteLocked() {
        return sync.isWriteLocked();
    }

    public boolean isWriteLockedByCurrentThread() {
        return sync.isHeldExclusively();
    }

    public int getWriteHoldCount() {
        return sync.ownWriteLocks();
    }

    public int getReadHoldCount() {
        return sync.ownReadLocks();
    }

    protected Collection<Thread> getQueuedWriterThreads() {
        return sync.getExclusiveQueuedThreads();
    }

    protected Collection<Thread> getQueuedReaderThreads() {
        return sync.withUnqueuedReaders(sync.getSharedQueuedThreads());
    }

    protected Collection<Thread> getQueuedThreads() {
        return sync.waiters();
    }

    public final boolean hasQueuedThreads() {
        return sync.hasQueuedThreads() || !sync.waiters().isEmpty();
    }

    public final boolean hasQueuedThread(Thread thread) {
        return sync.isQueued(thread) || sync.waiters().contains(thread);
    }

    public final int getQueueLength() {
        return sync.waiters().size();
    }

    public boolean hasWaiters(Condition condition) {
        return sync.hasWaiters(ofQueue(condition));
    }

    public int getWaitQueueLength(Condition condition) {
        return sync.getWaitQueueLength(ofQueue(condition));
    }

    protected Collection<Thread> getWaitingThreads(Condition condition) {
        return sync.getWaitingThreads(ofQueue(condition));
    }

    private static AbstractQueuedSynchronizer.ConditionObject ofQueue(Condition condition) {
        if (Objects.requireNonNull(condition) instanceof AbstractQueuedSynchronizer.ConditionObject queued) {
            return queued;
        }
        throw new IllegalArgumentException("not owner");
    }

    @Override
    public String toString() {
        return super.toString() + "[Write locks = " + sync.writeLocks() + ", Read locks = " + sync.readLocks() + "]";
    }

    /** As in the JDK, a lock is read back free. */
    private Object writeReplace() {
        return new SerialForm(fair);
    }

    private static final class SerialForm implements Serializable {
        private static final long serialVersionUID = 1;

        private final boolean fair;

        SerialForm(boolean fair) {
            this.fair = fair;
        }

        private Object readResolve() {
            return new ReentrantReadWriteLock(fair);
        }
    }
}
