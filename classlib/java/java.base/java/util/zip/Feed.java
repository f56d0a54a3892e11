package java.util.zip;

import java.nio.BufferArrays;
import java.nio.ByteBuffer;
import java.nio.ReadOnlyBufferException;
import rookery.vm.Intrinsics;
import rookery.zip.Span;

/** The input of an inflater or a deflater, and its counts of bytes. It is also their lock. */
final class Feed {
    private Span span = new Span(new byte[0], 0, 0);
    /** If there is one, its position counts, which the program may move between calls. */
    private ByteBuffer buffer;
    private int start;
    long read;
    long written;

    static Span span(byte[] bytes, int offset, int length) {
        if (offset < 0 || length < 0 || offset > bytes.length - length) {
            throw new ArrayIndexOutOfBoundsException();
        }
        return new Span(bytes, offset, length);
    }

    static Span span(ByteBuffer buffer) {
        return new Span(BufferArrays.array(buffer), BufferArrays.offset(buffer) + buffer.position(), buffer.remaining());
    }

    static Span room(ByteBuffer buffer) {
        if (buffer.isReadOnly()) {
            throw new ReadOnlyBufferException();
        }
        return span(buffer);
    }

    static void catchUp(ByteBuffer buffer, Span span) {
        buffer.position(span.at - BufferArrays.offset(buffer));
    }

    synchronized void set(Span bytes, ByteBuffer owner) {
        span = bytes;
        buffer = owner;
    }

    synchronized int left() {
        return buffer == null ? span.left() : buffer.remaining();
    }

    Span begin() {
        span = buffer == null ? span : span(buffer);
        start = span.at;
        return span;
    }

    void end(int produced) {
        read += span.at - start;
        written += produced;
        if (buffer != null) {
            catchUp(buffer, span);
        }
    }

    void clear() {
        set(new Span(new byte[0], 0, 0), null);
        read = written = 0;
    }

    static RuntimeException closed(String what) {
        String message = what.concat(" has been closed");
        return Intrinsics.release() < 25 ? new NullPointerException(message) : new IllegalStateException(message);
    }
}
