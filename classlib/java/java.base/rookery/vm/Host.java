package rookery.vm;

import sun.nio.cs.UTF_8;

/** Requests to the host, as {@link HostAbi} numbers them. A negative result is an error, as the host numbers them. */
public final class Host {
    public static final int NO_SUCH_FILE = 2;
    public static final int DENIED = 13;
    public static final int EXISTS = 17;
    public static final int NOT_A_FOLDER = 20;
    public static final int IS_A_FOLDER = 21;

    private static final int SHORT_REPLY_BYTES = 256;
    private static final int LONGEST_PATH_BYTES = 4096;
    private static final long PAUSE_NANOS = 1_000_000;

    private Host() {}

    public static long ask(int request, int handle, long first, long second) {
        return Native.askHost(request, handle, first, second, null, 0, 0, null, 0, 0);
    }

    public static long ask(int request, int subject, long first, long second, byte[] names) {
        return exchange(request, subject, first, second, names, null, 0);
    }

    /** Fills {@code numbers}. The path is null if the subject is a handle. */
    public static long askNumbers(int request, int subject, byte[] path, long[] numbers) {
        return exchange(request, subject, 0, 0, path, numbers, numbers.length * Long.BYTES);
    }

    private static long exchange(int request, int subject, long first, long second, byte[] names, Object reply, int room) {
        int length = names == null ? 0 : names.length;
        if (length > HostAbi.BLOCK_BYTES) {
            return -HostAbi.TOO_LONG;
        }
        return Native.askHost(request, subject, first, second, names, 0, length, reply, 0, room);
    }

    /** The bytes of a reply, or its error. */
    public static Text askText(int request, int subject, long first, byte[] names) {
        byte[] reply = new byte[SHORT_REPLY_BYTES];
        int length = (int) exchange(request, subject, first, 0, names, reply, reply.length);
        if (length == -HostAbi.TOO_LONG) {
            reply = new byte[LONGEST_PATH_BYTES];
            length = (int) exchange(request, subject, first, 0, names, reply, reply.length);
        }
        if (length < 0) {
            return new Text(null, -length);
        }
        byte[] bytes = new byte[length];
        System.arraycopy(reply, 0, bytes, 0, length);
        return new Text(bytes, 0);
    }

    /** Lets other threads run, before another attempt at a pipe or a lock. */
    public static void pause() {
        Native.sleep(PAUSE_NANOS);
    }

    public static byte[] encode(String name) {
        return StringPatch.utf8(name);
    }

    public static byte[] pair(byte[] first, byte[] second) {
        byte[] both = new byte[first.length + 1 + second.length];
        System.arraycopy(first, 0, both, 0, first.length);
        System.arraycopy(second, 0, both, first.length + 1, second.length);
        return both;
    }

    public static String explain(long error) {
        return askText(HostAbi.EXPLAIN, 0, Math.abs(error), null).string();
    }

    /** Digits that, between these two, make the name of no file. They repeat with the run's seed. */
    public static String freshName(String start, String end) {
        String digits = askText(HostAbi.FRESH_NAME, 0, Entropy.next(), pair(encode(start), encode(end))).string();
        return digits == null ? "0" : digits;
    }

    public static final class Text {
        /** Null after an error. */
        public final byte[] bytes;
        public final int error;

        Text(byte[] bytes, int error) {
            this.bytes = bytes;
            this.error = error;
        }

        public String string() {
            return bytes == null ? null : new String(bytes, UTF_8.INSTANCE);
        }
    }
}
