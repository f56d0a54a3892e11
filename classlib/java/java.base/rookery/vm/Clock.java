package rookery.vm;

/** The time of day. Boards have none, so every run starts at the same instant. */
public final class Clock {
    /** 2026-01-01T00:00:00Z. */
    private static final long DEFAULT_EPOCH_MILLIS = 1_767_225_600_000L;

    public static final long EPOCH_MILLIS = chooseEpoch();

    private Clock() {}

    private static long chooseEpoch() {
        String given = SystemProperties.fromCommandLine("rookery.epoch");
        try {
            return given == null ? DEFAULT_EPOCH_MILLIS : Long.parseLong(given);
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("-Drookery.epoch takes milliseconds since 1970, not ".concat(given));
        }
    }

    public static long millis() {
        return EPOCH_MILLIS + Native.nanoTime() / 1_000_000;
    }

    public static long nanosSince(long second) {
        return (EPOCH_MILLIS - second * 1000) * 1_000_000 + Native.nanoTime();
    }
}
