package java.util.concurrent.locks;

import java.util.IdentityHashMap;
import rookery.link.Inline;

/** The read locks that one thread holds, by their keys. Holding one at a time, which is usual, allocates nothing. */
final class Holds {
    private Object first;
    private int firstReads;
    /** Where the oldest of those holds is counted, if not in the lock itself. */
    ReaderCounts firstCounts;
    final int stripe = System.identityHashCode(this) * 0x9E3779B1 >>> 16;
    private IdentityHashMap<Object, Integer> others;
    /** The write locks that the thread gave up to await a condition. */
    int suspendedWrites;

    @Inline
    static Holds ofCurrentThread() {
        Holds holds = (Holds) Thread.readHolds();
        if (holds == null) {
            Thread.setReadHolds(holds = new Holds());
        }
        return holds;
    }

    @Inline
    int reads(Object lock) {
        return lock == first ? firstReads : others == null ? 0 : others.getOrDefault(lock, 0);
    }

    boolean isFirst(Object lock) {
        return lock == first;
    }

    @Inline
    void setReads(Object lock, int reads) {
        if (lock == first || first == null && others == null) {
            first = reads == 0 ? null : lock;
            firstReads = reads;
        } else {
            setAmongOthers(lock, reads);
        }
    }

    private void setAmongOthers(Object lock, int reads) {
        if (first == null && !others.containsKey(lock)) {
            first = reads == 0 ? null : lock;
            firstReads = reads;
        } else if (reads > 0) {
            if (others == null) {
                others = new IdentityHashMap<>(4);
            }
            others.put(lock, reads);
        } else if (others != null) {
            others.remove(lock);
        }
    }
}
