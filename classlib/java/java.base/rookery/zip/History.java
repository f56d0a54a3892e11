package rookery.zip;

/** The last 32 KiB that earlier calls gave out, in a ring. A stream that is expanded in one call needs none. */
final class History {
    private byte[] ring;
    private int next;
    private int size;

    void clear() {
        next = size = 0;
    }

    int size() {
        return size;
    }

    void add(byte[] bytes, int offset, int count) {
        int kept = Math.min(count, Format.WINDOW);
        for (int from = offset + count - kept; from < offset + count; ) {
            ring = ring == null ? new byte[Format.WINDOW] : ring;
            int piece = Math.min(offset + count - from, Format.WINDOW - next);
            System.arraycopy(bytes, from, ring, next, piece);
            from += piece;
            next = next + piece & Format.WINDOW - 1;
        }
        size = Math.min(size + kept, Format.WINDOW);
    }

    /** Copies from {@code back} bytes before the end, and returns the count. */
    int copy(int back, byte[] into, int at, int count) {
        byte[] bytes = ring;
        for (int i = 0, from = next - back; i < count; i++) {
            into[at + i] = bytes[from + i & Format.WINDOW - 1];
        }
        return count;
    }
}
