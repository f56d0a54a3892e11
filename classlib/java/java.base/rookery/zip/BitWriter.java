package rookery.zip;

import java.util.Arrays;

/** Compressed bytes that wait for room in the caller's buffer, and the bits of the next. */
final class BitWriter {
    private byte[] bytes = new byte[256];
    private int start;
    private int end;
    private int bits;
    private int bitCount;

    void clear() {
        start = end = bits = bitCount = 0;
    }

    boolean isEmpty() {
        return start == end;
    }

    /** Must come before writing that many bytes. */
    void reserve(int count) {
        if (bytes.length - end <= count) {
            bytes = Arrays.copyOf(bytes, end + count + count / 4 + 1);
        }
    }

    /** At most 24 bits, lowest first. */
    void write(int value, int count) {
        int held = bits | value << bitCount;
        for (count += bitCount; count >= Byte.SIZE; count -= Byte.SIZE) {
            bytes[end++] = (byte) held;
            held >>>= Byte.SIZE;
        }
        bits = held;
        bitCount = count;
    }

    void align() {
        write(0, -bitCount & 7);
    }

    void writeBigEndian(int value, int count) {
        reserve(count);
        while (count-- > 0) {
            write(value >> Byte.SIZE * count & 0xFF, Byte.SIZE);
        }
    }

    int storedHeaderBytes() {
        return (bitCount + 3 + 7) / Byte.SIZE + 4;
    }

    void beginStored(int length, boolean isLast) {
        reserve(storedHeaderBytes());
        write(isLast ? 1 : 0, 3);
        align();
        write(length, 16);
        write(length ^ 0xFFFF, 16);
    }

    void writeStored(byte[] from, int offset, int length, boolean isLast) {
        beginStored(length, isLast);
        reserve(length);
        System.arraycopy(from, offset, bytes, end, length);
        end += length;
    }

    /** Returns whether there is still room. */
    boolean drain(Span out) {
        int count = Math.min(end - start, out.left());
        System.arraycopy(bytes, start, out.bytes, out.at, count);
        out.at += count;
        if ((start += count) == end) {
            start = end = 0;
        }
        return out.at < out.end;
    }
}
