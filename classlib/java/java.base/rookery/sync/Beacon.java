package rookery.sync;

import rookery.link.Inline;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;
import rookery.vm.Native;

/**
 * A word that a crowd waits for. One manager would take each waiter in and wake it in turn, so all but the first
 * few wait in lanes: counters of announcements, which hash to different managers. A waiter's rank picks its lane.
 */
public class Beacon extends Word {
    private static final int RANKS_IN_A_LANE = 16;
    private static final int MOST_LANES = 16;

    /** Every other element is unused, since two that share eight bytes would share a manager. */
    private int[] lanes;
    private volatile int width;

    /** Must precede any wait with a rank that high. */
    public final void admit(int highestRank) {
        int needed = Math.min(highestRank / RANKS_IN_A_LANE, MOST_LANES);
        if (needed > 0 && needed > width) {
            synchronized (this) {
                if (lanes == null) {
                    lanes = new int[2 * MOST_LANES];
                }
                width = Math.max(width, needed);
            }
        }
    }

    @Inline
    private static int offsetOf(int lane) {
        return Abi.ARRAY_ELEMENTS + lane * Long.BYTES;
    }

    /** As {@link Word#awaitManaged}. */
    public final boolean await(int seen, long deadline, int rank) {
        if (rank < RANKS_IN_A_LANE) {
            return awaitManaged(seen, deadline);
        }
        int[] counters = lanes;
        int offset = offsetOf(rank < (MOST_LANES + 1) * RANKS_IN_A_LANE ? rank / RANKS_IN_A_LANE - 1 : rank % MOST_LANES);
        int announcements = Intrinsics.accessInt(Abi.LOAD, Abi.I32, counters, offset, 0, 0);
        return value != seen || Blocking.awaitManaged(counters, offset, announcements, deadline);
    }

    /** Returns the first value other than {@code seen}. An interrupt is kept for later. */
    public final int awaitChange(int seen, int rank) {
        boolean interrupted = false;
        while (true) {
            await(seen, Deadline.NEVER, rank);
            int now = value;
            if (now != seen) {
                if (interrupted) {
                    Thread.restoreInterrupt();
                }
                return now;
            }
            interrupted |= Thread.interrupted();
        }
    }

    /** Wakes all, after a change of the value. */
    public final void announce() {
        int used = width;
        if (used > 0) {
            int[] counters = lanes;
            for (int lane = 0; lane < used; lane++) {
                Intrinsics.accessInt(Abi.ADD, Abi.I32, counters, offsetOf(lane), 1, 0);
            }
            // Only now, or each addition would queue behind the waking of an earlier lane.
            for (int lane = 0; lane < used; lane++) {
                Native.wakeWord(counters, offsetOf(lane), Integer.MAX_VALUE);
            }
        }
        wakeAll();
    }
}
