package java.util.concurrent;

import java.util.ArrayList;
import java.util.List;
import jdk.internal.misc.Unsafe;
import rookery.link.Inline;
import rookery.vm.Abi;

/**
 * A pool's deques, in buckets, and a bit for each bucket that may hold tasks: its offer. One transfer fetches all
 * the bits, so nobody visits deques that have long been empty.
 *
 * <p>An owner that fills an empty deque sets the bit. Whoever clears one looks at its deques again afterwards.
 */
final class TaskBoard {
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();
    /** The buckets of the first word, which are for threads that are not the pool's workers. */
    private static final int OUTSIDE = 64;
    private static final int MOST_WORKER_WORDS = 32;

    private final long[] bits;
    private final Link[] buckets;

    /** Immutable, so that cores keep their copies. */
    static final class Link {
        final TaskDeque deque;
        final Link next;

        Link(TaskDeque deque, Link next) {
            this.deque = deque;
            this.next = next;
        }

        /** A deque of the chain that holds tasks, or null. */
        static TaskDeque stocked(Link chain) {
            for (Link link = chain; link != null; link = link.next) {
                if (link.deque.size() > 0) {
                    return link.deque;
                }
            }
            return null;
        }
    }

    TaskBoard(int parallelism) {
        int words = 1 + Math.min(parallelism / 64 + 1, MOST_WORKER_WORDS);
        bits = new long[words];
        buckets = new Link[words * 64];
    }

    private static long wordOffset(int word) {
        return Abi.ARRAY_ELEMENTS + word * 8;
    }

    private static long bucketOffset(int bucket) {
        return Abi.ARRAY_ELEMENTS + bucket * Unsafe.ARRAY_OBJECT_INDEX_SCALE;
    }

    /** A plain read would fetch 128 buckets, through the port that the managers need for the offers. */
    Link chain(int bucket) {
        return (Link) UNSAFE.getReferenceVolatile(buckets, bucketOffset(bucket));
    }

    private boolean replace(int bucket, Link expected, Link chain) {
        return UNSAFE.compareAndSetReference(buckets, bucketOffset(bucket), expected, chain);
    }

    static boolean isOutside(int bucket) {
        return bucket < OUTSIDE;
    }

    // Membership.

    /** Gives the calling worker a deque, with the suggested index unless a live worker has that. */
    TaskDeque addWorker(ForkJoinPool pool, int suggested) {
        for (int index = suggested, fallback = 0; ; ) {
            int bucket = OUTSIDE + index % (buckets.length - OUTSIDE);
            Link chain = chain(bucket);
            Link same = chain;
            while (same != null && same.deque.index != index) {
                same = same.next;
            }
            if (same != null) {
                index = fallback++;
                continue;
            }
            TaskDeque deque = new TaskDeque(pool, index, bucket);
            if (replace(bucket, chain, new Link(deque, chain))) {
                return deque;
            }
        }
    }

    void removeWorker(TaskDeque deque) {
        Link chain;
        do {
            chain = chain(deque.bucket);
        } while (!replace(deque.bucket, chain, without(deque, chain)));
    }

    /** Also drops the empty deques of threads that have ended. */
    private static Link without(TaskDeque gone, Link chain) {
        Link kept = null;
        for (Link link = chain; link != null; link = link.next) {
            if (link.deque != gone && (link.deque.owner.isAlive() || link.deque.size() > 0)) {
                kept = new Link(link.deque, kept);
            }
        }
        return kept;
    }

    @Inline
    private static int bucketOf(Thread outsider) {
        return (int) outsider.getId() & OUTSIDE - 1;
    }

    /** The deque of the calling thread's submissions, or null. */
    @Inline
    TaskDeque findOutsider(Thread self) {
        for (Link link = buckets[bucketOf(self)]; link != null; link = link.next) {
            if (link.deque.owner == self) {
                return link.deque;
            }
        }
        return null;
    }

    TaskDeque addOutsider(ForkJoinPool pool) {
        TaskDeque deque = new TaskDeque(pool, TaskDeque.OUTSIDER, bucketOf(Thread.currentThread()));
        Link chain;
        do {
            chain = chain(deque.bucket);
        } while (!replace(deque.bucket, chain, new Link(deque, without(null, chain))));
        return deque;
    }

    /** The outsiders' deques, or the workers'. */
    List<TaskDeque> deques(boolean outside) {
        UNSAFE.fullFence();
        List<TaskDeque> all = new ArrayList<>();
        for (int bucket = outside ? 0 : OUTSIDE; bucket < (outside ? OUTSIDE : buckets.length); bucket++) {
            for (Link link = buckets[bucket]; link != null; link = link.next) {
                all.add(link.deque);
            }
        }
        return all;
    }

    // Offers.

    @Inline
    boolean isOffered(int bucket) {
        UNSAFE.fullFence();
        return (bits[bucket >> 6] & 1L << bucket) != 0;
    }

    /** Whether the offer is new. */
    boolean offer(int bucket) {
        if (isOffered(bucket)) {
            return false;
        }
        UNSAFE.getAndBitwiseOrLong(bits, wordOffset(bucket >> 6), 1L << bucket);
        return true;
    }

    /** The caller must go on to {@link #renewIfStocked}, since an owner that saw the offer made no other. */
    void withdraw(int bucket) {
        UNSAFE.getAndBitwiseAndLong(bits, wordOffset(bucket >> 6), ~(1L << bucket));
    }

    void renewIfStocked(int bucket) {
        UNSAFE.fullFence();
        if (stocked(bucket) != null) {
            offer(bucket);
        }
    }

    /** Room for a copy of the offers. */
    long[] newOffers() {
        return new long[bits.length];
    }

    void copyOffers(long[] copy) {
        UNSAFE.fullFence();
        long[] bits = this.bits;
        for (int word = 0; word < copy.length; word++) {
            copy[word] = bits[word];
        }
    }

    /** Removes a bucket from a copy of the offers. -1 if there is none. */
    static int pick(long[] copy, int random) {
        for (int left = copy.length, word = (random >> 6) % left; left > 0; left--) {
            long offers = copy[word];
            if (offers != 0) {
                int bit = Long.numberOfTrailingZeros(Long.rotateRight(offers, random)) + random & 63;
                copy[word] = offers & ~(1L << bit);
                return word << 6 | bit;
            }
            word = (word == 0 ? copy.length : word) - 1;
        }
        return -1;
    }

    boolean hasOffers() {
        UNSAFE.fullFence();
        for (long offers : bits) {
            if (offers != 0) {
                return true;
            }
        }
        return false;
    }

    TaskDeque stocked(int bucket) {
        return Link.stocked(chain(bucket));
    }

    /** The first deque that holds tasks, the outsiders' before the workers'; or null. */
    TaskDeque firstStocked() {
        UNSAFE.fullFence();
        for (int word = 0; word < bits.length; word++) {
            for (long offers = bits[word]; offers != 0; offers &= offers - 1) {
                TaskDeque deque = stocked(word << 6 | Long.numberOfTrailingZeros(offers));
                if (deque != null) {
                    return deque;
                }
            }
        }
        return null;
    }

    /** Takes any task, or any submission. Null if there is none. */
    ForkJoinTask<?> poll(boolean submissionsOnly) {
        for (TaskDeque deque; (deque = firstStocked()) != null && (!submissionsOnly || isOutside(deque.bucket)); ) {
            ForkJoinTask<?> task = deque.steal();
            if (task != null) {
                return task;
            }
        }
        return null;
    }
}
