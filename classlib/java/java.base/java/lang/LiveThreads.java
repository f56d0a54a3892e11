package java.lang;

import rookery.link.Inline;
import rookery.vm.Intrinsics;
import rookery.vm.ThreadSet;

/** The threads that are alive. They are tracked only in programs that can ask for them. */
final class LiveThreads {
    private LiveThreads() {}

    @Inline
    static void add(Thread thread) {
        if (Intrinsics.reaches("java/lang/LiveThreads", "snapshot")) {
            Tracked.ALL.add(thread);
        }
    }

    @Inline
    static void remove(Thread thread) {
        if (Intrinsics.reaches("java/lang/LiveThreads", "snapshot")) {
            Tracked.ALL.remove(thread);
        }
    }

    static Thread[] snapshot() {
        return Tracked.ALL.toArray();
    }

    private static final class Tracked {
        static final ThreadSet ALL = new ThreadSet();
    }
}
