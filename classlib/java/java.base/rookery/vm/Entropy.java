package rookery.vm;

/** Seeds that differ from call to call, and repeat from run to run. */
public final class Entropy {
    private static long calls;

    private Entropy() {}

    public static long next() {
        return mix(mix(Native.seed()) + count());
    }

    /** Unlike the rest, these are fit for secrets, and never repeat. */
    public static byte[] fillFromHost(byte[] bytes) {
        for (int done = 0; done < bytes.length; ) {
            int wanted = Math.min(bytes.length - done, HostAbi.BLOCK_BYTES);
            long count = Native.askHost(HostAbi.ENTROPY, 0, 0, 0, null, 0, 0, bytes, done, wanted);
            if (count < 0 && count != -HostAbi.TRY_AGAIN) {
                throw new InternalError("the host has no entropy: ".concat(Host.explain(count)));
            }
            done += (int) Math.max(count, 0);
        }
        return bytes;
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
