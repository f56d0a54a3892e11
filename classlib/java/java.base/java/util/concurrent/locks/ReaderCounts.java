package java.util.concurrent.locks;

import rookery.link.Inline;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;

/** Counts a crowd of readers in several words, which hash to different managers. */
final class ReaderCounts {
    private static final int STRIPES = 16;

    /** Every other element is unused, since two that share eight bytes would share a manager. */
    private final int[] counts = new int[2 * STRIPES];

    @Inline
    private static int offsetOf(int stripe) {
        return Abi.ARRAY_ELEMENTS + (stripe & STRIPES - 1) * Long.BYTES;
    }

    /** Returns the stripe's new count. */
    @Inline
    int add(int stripe, int amount) {
        return Intrinsics.accessInt(Abi.ADD, Abi.I32, counts, offsetOf(stripe), amount, 0) + amount;
    }

    /** The sum, or a part of it that reaches {@code enough}. */
    int sumUpTo(int enough) {
        int sum = 0;
        for (int stripe = 0; stripe < STRIPES && sum < enough; stripe++) {
            sum += Intrinsics.accessInt(Abi.LOAD, Abi.I32, counts, offsetOf(stripe), 0, 0);
        }
        return sum;
    }
}
