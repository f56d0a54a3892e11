package java.lang;

import java.util.ArrayList;
import java.util.List;
import rookery.link.Inline;
import rookery.vm.Intrinsics;

/** The platform threads that are alive. They are counted, and listed, only in programs that can ask for that. */
final class LiveThreads {
    private LiveThreads() {}

    @Inline
    static void add(Thread thread, ThreadGroup group) {
        if (Thread.isVirtual(thread)) {
            return;
        }
        if (Intrinsics.reaches("java/lang/LiveThreads", "snapshot")) {
            Roll.append(thread.listing = new Listing(thread));
        }
        group.count(ThreadGroup.ALIVE);
    }

    @Inline
    static void remove(Thread thread, ThreadGroup group) {
        if (Thread.isVirtual(thread)) {
            return;
        }
        if (Intrinsics.reaches("java/lang/LiveThreads", "snapshot")) {
            thread.listing.thread = null;
        }
        group.count(-ThreadGroup.ALIVE);
    }

    /** In the order of their starts. */
    static List<Thread> snapshot() {
        return Roll.sweep();
    }

    /** A thread that ends only empties its listing, so it neither searches nor takes a lock. */
    static final class Listing {
        private volatile Thread thread;

        Listing(Thread thread) {
            this.thread = thread;
        }
    }

    private static final class Roll {
        private static final int SLACK = 16;

        private static ArrayList<Listing> listings = new ArrayList<>();
        /** Twice the survivors of the last sweep, so that starts pay for the next. */
        private static int sweepAt = SLACK;

        static synchronized void append(Listing listing) {
            if (listings.size() >= sweepAt) {
                sweep();
            }
            listings.add(listing);
        }

        static synchronized List<Thread> sweep() {
            ArrayList<Listing> kept = new ArrayList<>();
            List<Thread> alive = new ArrayList<>();
            for (int i = 0; i < listings.size(); i++) {
                Listing listing = listings.get(i);
                Thread thread = listing.thread;
                if (thread != null) {
                    kept.add(listing);
                    alive.add(thread);
                }
            }
            listings = kept;
            sweepAt = 2 * kept.size() + SLACK;
            return alive;
        }
    }
}
