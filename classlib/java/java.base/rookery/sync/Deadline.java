package rookery.sync;

import java.util.concurrent.TimeUnit;
import rookery.vm.Native;

/** The moment at which a wait gives up, on the clock of {@code System.nanoTime}, which starts at 0. */
public final class Deadline {
    public static final long NEVER = Long.MAX_VALUE;

    private Deadline() {}

    public static long after(long timeout, TimeUnit unit) {
        return Native.nanoTime() + Math.max(0, Math.min(unit.toNanos(timeout), NEVER / 2));
    }

    public static boolean hasPassed(long deadline) {
        return deadline != NEVER && deadline <= Native.nanoTime();
    }
}
