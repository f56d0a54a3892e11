package rookery.vm;

/** Timeouts and outcomes, as the blocking natives express them. */
public final class Waits {
    public static final long FOREVER = -1;
    public static final int INTERRUPTED = 1;
    public static final int NOT_OWNER = 2;

    /** Long enough to be for ever, short enough to add to the clock. */
    private static final long LONGEST_MILLIS = 1L << 42;

    private Waits() {}

    /** Checks a timeout and converts it to nanoseconds. */
    public static long nanos(long millis, int nanos) {
        if (millis < 0) {
            throw new IllegalArgumentException("timeout value is negative");
        }
        if (nanos < 0 || nanos > 999_999) {
            throw new IllegalArgumentException("nanosecond timeout value out of range");
        }
        return Math.min(millis, LONGEST_MILLIS) * 1_000_000 + nanos;
    }

    public static void on(Object monitor, long nanos) throws InterruptedException {
        int outcome = Native.monitorWait(monitor, nanos);
        if (outcome == NOT_OWNER) {
            throw Failures.notOwner();
        }
        if (outcome == INTERRUPTED) {
            Thread.interrupted();
            throw new InterruptedException();
        }
    }
}
