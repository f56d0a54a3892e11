package rookery.zip;

/** The checksum of RFC 1950. */
public final class Adler {
    public static final int EMPTY = 1;

    private static final int MODULUS = 65_521;
    /** Neither sum outgrows an int in this many bytes. */
    private static final int RUN = 3800;

    private Adler() {}

    public static int update(int adler, byte[] bytes, int offset, int length) {
        int low = adler & 0xFFFF;
        int high = adler >>> 16;
        for (int end = offset + length; offset < end; ) {
            for (int stop = offset + Math.min(RUN, end - offset); offset < stop; offset++) {
                low += bytes[offset] & 0xFF;
                high += low;
            }
            low %= MODULUS;
            high %= MODULUS;
        }
        return high << 16 | low;
    }
}
