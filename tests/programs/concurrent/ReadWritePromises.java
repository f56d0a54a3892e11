import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.locks.*;

/** What ReentrantReadWriteLock promises, fair or not. */
public class ReadWritePromises {
    static int left, right;

    static <T> FutureTask<T> start(Callable<T> body) {
        FutureTask<T> task = new FutureTask<>(body);
        new Thread(task).start();
        return task;
    }

    static void awaitQueue(ReentrantReadWriteLock lock, int length) {
        while (lock.getQueueLength() != length) Thread.yield();
    }

    static boolean briefly(Lock lock) throws InterruptedException {
        lock.lockInterruptibly();
        lock.unlock();
        return true;
    }

    static String counts(ReentrantReadWriteLock lock) {
        return lock.toString().substring(lock.toString().indexOf('['));
    }

    public static void main(String[] args) throws Exception {
        for (boolean fair : new boolean[] {false, true}) {
            exclusion(new ReentrantReadWriteLock(fair));
            queueing(new ReentrantReadWriteLock(fair));
            conditions(new ReentrantReadWriteLock(fair));
        }
        exclusion(afterCrowd());
        queueing(afterCrowd());
        conditions(afterCrowd());
        manyLocks();
    }

    /** A lock that many have read at once, and which therefore counts its readers in stripes. */
    static ReentrantReadWriteLock afterCrowd() throws Exception {
        ReentrantReadWriteLock lock = new ReentrantReadWriteLock();
        CyclicBarrier inside = new CyclicBarrier(15, () -> System.out.println("crowd " + counts(lock)));
        List<Future<Object>> team = new ArrayList<>();
        for (int k = 0; k < 15; k++) {
            team.add(start(() -> {
                lock.readLock().lock();
                inside.await();
                lock.readLock().unlock();
                return null;
            }));
        }
        for (Future<Object> member : team) member.get();
        return lock;
    }

    static void exclusion(ReentrantReadWriteLock lock) throws Exception {
        List<Future<Integer>> team = new ArrayList<>();
        for (int k = 0; k < 8; k++) {
            int me = k;
            team.add(start(() -> {
                int torn = 0;
                for (int i = 0; i < 24; i++) {
                    boolean writes = (i + me) % 4 == 0;
                    Lock side = writes ? lock.writeLock() : lock.readLock();
                    if (me % 2 == 0) side.lock();
                    else while (!side.tryLock(500, TimeUnit.MICROSECONDS)) Thread.yield();
                    if (writes) left++;
                    Thread.yield();
                    if (writes) right++;
                    if (left != right) torn++;
                    side.unlock();
                }
                return torn;
            }));
        }
        int torn = 0;
        for (Future<Integer> member : team) torn += member.get();
        System.out.println("exclusion " + left + " " + torn + " " + counts(lock));
    }

    static void queueing(ReentrantReadWriteLock lock) throws Exception {
        lock.readLock().lock();
        FutureTask<Boolean> writer = new FutureTask<>(() -> briefly(lock.writeLock()));
        Thread writing = new Thread(writer);
        writing.start();
        while (writing.getState() != Thread.State.WAITING) Thread.yield();
        FutureTask<Boolean> reader = start(() -> briefly(lock.readLock()));
        awaitQueue(lock, 2);
        lock.readLock().lock();
        System.out.println("a reader defers, unless it holds the lock " + lock.getReadHoldCount() + " " + counts(lock));
        writer.cancel(true);
        System.out.println("the writer gives up " + reader.get() + " " + lock.writeLock().tryLock());
        lock.readLock().unlock();
        lock.readLock().unlock();

        lock.writeLock().lock();
        reader = start(() -> briefly(lock.readLock()));
        awaitQueue(lock, 1);
        lock.readLock().lock();
        lock.writeLock().unlock();
        System.out.println("downgrade " + reader.get() + " " + counts(lock) + " " + lock.hasQueuedThreads());
    }

    static void conditions(ReentrantReadWriteLock lock) throws Exception {
        Condition turn = lock.writeLock().newCondition();
        boolean[] signalled = {false};
        lock.writeLock().lock();
        lock.writeLock().lock();
        lock.readLock().lock();
        FutureTask<String> other = start(() -> {
            lock.writeLock().lock();
            String seen = counts(lock);
            signalled[0] = true;
            turn.signal();
            lock.writeLock().unlock();
            return seen;
        });
        while (!signalled[0]) turn.await();
        System.out.println("condition " + other.get() + " " + counts(lock));
    }

    static void manyLocks() {
        List<ReentrantReadWriteLock> locks = new ArrayList<>();
        for (int i = 0; i < 5; i++) locks.add(new ReentrantReadWriteLock());
        locks.forEach(lock -> lock.readLock().lock());
        locks.get(0).readLock().unlock();
        locks.get(3).readLock().lock();
        System.out.println("holds " + locks.stream().map(ReentrantReadWriteLock::getReadHoldCount).toList());
        try {
            locks.get(0).readLock().unlock();
        } catch (IllegalMonitorStateException e) {
            System.out.println(e.getMessage());
        }
    }
}
