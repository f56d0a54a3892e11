package rookery.zip;

/** Bytes still to be read, or room still to be filled. */
public final class Span {
    public byte[] bytes;
    public int at;
    public int end;

    public Span(byte[] bytes, int offset, int length) {
        this.bytes = bytes;
        at = offset;
        end = offset + length;
    }

    public int left() {
        return end - at;
    }
}
