package java.util.concurrent;

import rookery.sync.Crowd;
import rookery.sync.Deadline;
import rookery.sync.Word;

/** Counts with one addition, and wakes all its waiters with one message. */
public class CountDownLatch {
    /** Below zero only while a surplus count is being taken back. */
    private final Word remaining;
    /** What waiters block on, so that no count but the last disturbs them. */
    private final Word opened = new Word();
    /** Where virtual threads wait instead. */
    private final Crowd crowd = Crowd.ifNeeded();

    public CountDownLatch(int count) {
        if (count < 0) {
            throw new IllegalArgumentException("count < 0");
        }
        remaining = new Word(count);
    }

    public void await() throws InterruptedException {
        awaitUntil(Deadline.NEVER);
    }

    public boolean await(long timeout, TimeUnit unit) throws InterruptedException {
        return awaitUntil(Deadline.after(timeout, unit));
    }

    private boolean awaitUntil(long deadline) throws InterruptedException {
        do {
            if (Thread.interrupted()) {
                throw new InterruptedException();
            }
            if (remaining.value <= 0) {
                return true;
            }
        } while (Thread.isVirtual(Thread.currentThread()) ? crowd.await(opened, deadline) : opened.await(0, deadline));
        return false;
    }

    public void countDown() {
        int before = remaining.add(-1);
        if (before == 1) {
            opened.value = 1;
            opened.wakeAll();
            if (crowd != null) {
                crowd.release();
            }
        } else if (before <= 0) {
            remaining.add(1);
        }
    }

    public long getCount() {
        return Math.max(0, remaining.value);
    }

    @Override
    public String toString() {
        return super.toString() + "[Count = " + Math.max(0, remaining.value) + "]";
    }
}
