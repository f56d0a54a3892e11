package java.nio;

import rookery.vm.Mapping;

/** For the class library's own use: every byte buffer has an array behind it, even a direct or read-only one. */
public final class BufferArrays {
    private BufferArrays() {}

    public static byte[] array(ByteBuffer buffer) {
        return buffer.hb;
    }

    public static int offset(ByteBuffer buffer) {
        return buffer.offset;
    }

    @SuppressWarnings("exports")
    public static MappedByteBuffer mapped(byte[] bytes, boolean readOnly, Mapping mapping) {
        return (MappedByteBuffer) (Object) new DirectByteBuffer(bytes, readOnly, mapping);
    }
}
