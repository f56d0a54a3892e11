package java.util.concurrent.locks;

import java.io.Serializable;
import java.util.Collection;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import rookery.sync.Deadline;

/** The public face of {@link ReadWriteSync}. The fields' names and types are those of its serialized form. */
public class ReentrantReadWriteLock implements ReadWriteLock, Serializable {
    private static final long serialVersionUID = -6992448646407690164L;

    private final Sync sync;
    private final ReadLock readerLock;
    private final WriteLock writerLock;

    public ReentrantReadWriteLock() {
        this(false);
    }

    public ReentrantReadWriteLock(boolean fair) {
        sync = fair ? new ReadWriteSync.Fair() : new ReadWriteSync.Unfair();
        readerLock = new ReadLock(this);
        writerLock = new WriteLock(this);
    }

    public static class ReadLock implements Lock, Serializable {
        private static final long serialVersionUID = -5992448646407690164L;

        private final Sync sync;

        protected ReadLock(ReentrantReadWriteLock lock) {
            sync = lock.sync;
        }

        private ReadWriteSync sync() {
            return (ReadWriteSync) sync;
        }

        @Override
        public void lock() {
            sync().read();
        }

        @Override
        public void lockInterruptibly() throws InterruptedException {
            sync().readBy(Deadline.NEVER);
        }

        @Override
        public boolean tryLock() {
            return sync().tryRead(true);
        }

        @Override
        public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
            return sync().readBy(Deadline.after(timeout, unit));
        }

        @Override
        public void unlock() {
            sync().endRead();
        }

        @Override
        public Condition newCondition() {
            throw new UnsupportedOperationException();
        }

        @Override
        public String toString() {
            return super.toString() + "[Read locks = " + sync().readLocks() + "]";
        }
    }

    public static class WriteLock implements Lock, Serializable {
        private static final long serialVersionUID = -4992448646407690164L;

        private final Sync sync;

        protected WriteLock(ReentrantReadWriteLock lock) {
            sync = lock.sync;
        }

        private ReadWriteSync sync() {
            return (ReadWriteSync) sync;
        }

        @Override
        public void lock() {
            sync().acquire(1);
        }

        @Override
        public void lockInterruptibly() throws InterruptedException {
            sync().writeBy(Deadline.NEVER);
        }

        @Override
        public boolean tryLock() {
            return sync().tryWrite(true);
        }

        @Override
        public boolean tryLock(long timeout, TimeUnit unit) throws InterruptedException {
            return sync().writeBy(Deadline.after(timeout, unit));
        }

        @Override
        public void unlock() {
            sync().release(1);
        }

        @Override
        public Condition newCondition() {
            return sync().new ConditionObject();
        }

        public boolean isHeldByCurrentThread() {
            return sync().isHeldExclusively();
        }

        public int getHoldCount() {
            return sync().ownWriteLocks();
        }

        @Override
        public String toString() {
            Thread writer = sync().writer();
            return super.toString() + (writer == null ? "[Unlocked]" : "[Locked by thread " + writer.getName() + "]");
        }
    }

    @Override
    public ReadLock readLock() {
        return readerLock;
    }

    @Override
    public WriteLock writeLock() {
        return writerLock;
    }

    public final boolean isFair() {
        return sync instanceof ReadWriteSync.Fair;
    }

    protected Thread getOwner() {
        return sync().writer();
    }

    public int getReadLockCount() {
        return sync().readLocks();
    }

    public boolean isWriteLocked() {
        return sync().isWriteLocked();
    }

    public boolean isWriteLockedByCurrentThread() {
        return sync().isHeldExclusively();
    }

    public int getWriteHoldCount() {
        return sync().ownWriteLocks();
    }

    public int getReadHoldCount() {
        return sync().ownReadLocks();
    }

    protected Collection<Thread> getQueuedWriterThreads() {
        return sync().getExclusiveQueuedThreads();
    }

    protected Collection<Thread> getQueuedReaderThreads() {
        return sync().withUnqueuedReaders(sync().getSharedQueuedThreads());
    }

    protected Collection<Thread> getQueuedThreads() {
        return sync().waiters();
    }

    public final boolean hasQueuedThreads() {
        return sync().hasQueuedThreads() || !sync().waiters().isEmpty();
    }

    public final boolean hasQueuedThread(Thread thread) {
        return sync().isQueued(thread) || sync().waiters().contains(thread);
    }

    public final int getQueueLength() {
        return sync().waiters().size();
    }

    public boolean hasWaiters(Condition condition) {
        return sync().hasWaiters(ofQueue(condition));
    }

    public int getWaitQueueLength(Condition condition) {
        return sync().getWaitQueueLength(ofQueue(condition));
    }

    protected Collection<Thread> getWaitingThreads(Condition condition) {
        return sync().getWaitingThreads(ofQueue(condition));
    }

    private static AbstractQueuedSynchronizer.ConditionObject ofQueue(Condition condition) {
        if (Objects.requireNonNull(condition) instanceof AbstractQueuedSynchronizer.ConditionObject queued) {
            return queued;
        }
        throw new IllegalArgumentException("not owner");
    }

    @Override
    public String toString() {
        return super.toString() + "[Write locks = " + sync().writeLocks() + ", Read locks = " + sync().readLocks() + "]";
    }

    /** As in the JDK, a lock is read back free. */

    private ReadWriteSync sync() {
        return (ReadWriteSync) sync;
    }

    /** The two kinds below only stand for a {@link ReadWriteSync} in a stream. */
    abstract static class Sync extends AbstractQueuedSynchronizer {
        private static final long serialVersionUID = 6317671515068378041L;
    }

    static final class FairSync extends Sync {
        private static final long serialVersionUID = -2274990926593161451L;

        private Object readResolve() {
            return new ReadWriteSync.Fair();
        }
    }

    static final class NonfairSync extends Sync {
        private static final long serialVersionUID = -8159625535654395037L;

        private Object readResolve() {
            return new ReadWriteSync.Unfair();
        }
    }
}
