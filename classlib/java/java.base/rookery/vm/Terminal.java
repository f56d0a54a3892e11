package rookery.vm;

/** The board's console, as bytes. */
public final class Terminal {
    public static final int IN = 0;
    public static final int OUT = 1;
    public static final int ERR = 2;

    /** The most that one native call may move. */
    private static final int CHUNK = 4096;
    private static final long FIRST_PAUSE_NANOS = 50_000;
    private static final long LONGEST_PAUSE_NANOS = 20_000_000;

    private Terminal() {}

    public static void write(int stream, byte[] bytes, int offset, int length) {
        for (; length > CHUNK; offset += CHUNK, length -= CHUNK) {
            Native.write(stream, bytes, offset, CHUNK);
        }
        if (length > 0) {
            Native.write(stream, bytes, offset, length);
        }
    }

    /** Writes text even when the heap is full, if it is ASCII. */
    public static void writeText(int stream, String text) {
        byte[] bytes = StringPatch.ascii(text);
        try {
            bytes = bytes != null ? bytes : StringPatch.utf8(text);
        } catch (VirtualMachineError noRoom) {
            return;
        }
        write(stream, bytes, 0, bytes.length);
    }

    /** Waits for at least one byte; returns -1 at the end of the input. */
    public static int read(byte[] bytes, int offset, int length) {
        for (long pause = FIRST_PAUSE_NANOS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS)) {
            int count = Input.take(bytes, offset, length);
            if (count != 0) {
                return count;
            }
            Native.sleep(pause);
        }
    }

    public static int available() {
        return Input.available();
    }

    /** Holds what {@code available} had to read in order to count it. */
    private static final class Input {
        private static final byte[] AHEAD = new byte[CHUNK];
        private static int start;
        private static int end;

        static synchronized int available() {
            if (start == end) {
                start = 0;
                end = Math.max(0, Native.read(AHEAD, 0, CHUNK));
            }
            return end - start;
        }

        static synchronized int take(byte[] bytes, int offset, int length) {
            if (start == end) {
                return Native.read(bytes, offset, Math.min(length, CHUNK));
            }
            int count = Math.min(length, end - start);
            System.arraycopy(AHEAD, start, bytes, offset, count);
            start += count;
            return count;
        }
    }
}
