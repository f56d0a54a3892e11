package rookery.vm;

/** Seeds that differ from call to call, and repeat from run to run. */
public final class Entropy {
    private static long calls;

    private Entropy() {}

    public static long next() {
        return mix(mix(Native.seed()) + count());
    }

    private static synchronized long count() {
        return ++calls;
    }

    private static long mix(long bits) {
        bits = (bits ^ bits >>> 32) * 0xD6E8_FEB8_6659_FD93L + 1;
        bits = (bits ^ bits >>> 32) * 0xD6E8_FEB8_6659_FD93L;
        return bits ^ bits >>> 32;
    }
}
