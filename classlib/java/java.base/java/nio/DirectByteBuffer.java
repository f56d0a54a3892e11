package java.nio;

import java.util.Objects;
import rookery.vm.Abi;
import rookery.vm.Mapping;

/** There is no memory outside the heap, so a direct buffer hides an array, and lets heap buffers do the work. */
class DirectByteBuffer extends BufferPatch.MappedBase {
    /** The same bytes in each order. Only their absolute methods are called. */
    private final ByteBuffer big;
    private final ByteBuffer little;
    /** Null unless its changes go to a file. */
    Mapping mapping;

    DirectByteBuffer(int capacity) {
        this(-1, 0, capacity, capacity, ByteBuffer.allocate(capacity).hb, 0);
    }

    DirectByteBuffer(byte[] bytes, boolean readOnly, Mapping mapping) {
        this(-1, 0, bytes.length, bytes.length, bytes, 0);
        this.isReadOnly = readOnly;
        this.mapping = mapping;
    }

    private DirectByteBuffer(int mark, int position, int limit, int capacity, byte[] bytes, int offset) {
        super(mark, position, limit, capacity, bytes, offset);
        address = Abi.ARRAY_ELEMENTS + offset;
        big = new Backing(bytes, offset, capacity);
        little = new Backing(bytes, offset, capacity).order(ByteOrder.LITTLE_ENDIAN);
    }

    private DirectByteBuffer share(int mark, int position, int limit, int capacity, int start, boolean readOnly) {
        DirectByteBuffer other = new DirectByteBuffer(mark, position, limit, capacity, hb, offset + start);
        other.isReadOnly = readOnly;
        other.mapping = mapping;
        return other;
    }

    private ByteBuffer whole() {
        return bigEndian ? big : little;
    }

    private ByteBuffer writable() {
        if (isReadOnly) {
            throw new ReadOnlyBufferException();
        }
        return whole();
    }

    private ByteBuffer rest() {
        int start = offset + position();
        return (isReadOnly ? new ReadOnlyBacking(hb, start, remaining()) : new Backing(hb, start, remaining())).order(order());
    }

    @Override
    public BufferPatch.MappedBase slice() {
        return slice(position(), remaining());
    }

    @Override
    public BufferPatch.MappedBase slice(int start, int length) {
        return share(-1, 0, length, length, Objects.checkFromIndexSize(start, length, limit()), isReadOnly);
    }

    @Override
    public BufferPatch.MappedBase duplicate() {
        return share(markValue(), position(), limit(), capacity(), 0, isReadOnly);
    }

    @Override
    public ByteBuffer asReadOnlyBuffer() {
        return share(markValue(), position(), limit(), capacity(), 0, true);
    }

    @Override
    public BufferPatch.MappedBase compact() {
        int length = remaining();
        System.arraycopy(writable().hb, offset + position(), hb, offset, length);
        clear().position(length);
        return this;
    }

    @Override public boolean isDirect() { return true; }
    @Override public boolean isReadOnly() { return isReadOnly; }

    @Override public byte get() { return hb[offset + nextGetIndex()]; }
    @Override public byte get(int at) { return hb[offset + checkIndex(at)]; }
    @Override public ByteBuffer put(byte value) { writable().put(nextPutIndex(), value); return this; }
    @Override public ByteBuffer put(int at, byte value) { writable().put(checkIndex(at), value); return this; }

    @Override public char getChar() { return whole().getChar(nextGetIndex(Character.BYTES)); }
    @Override public char getChar(int at) { return whole().getChar(checkIndex(at, Character.BYTES)); }
    @Override public ByteBuffer putChar(char value) { writable().putChar(nextPutIndex(Character.BYTES), value); return this; }
    @Override public ByteBuffer putChar(int at, char value) { writable().putChar(checkIndex(at, Character.BYTES), value); return this; }
    @Override public CharBuffer asCharBuffer() { return rest().asCharBuffer(); }

    @Override public short getShort() { return whole().getShort(nextGetIndex(Short.BYTES)); }
    @Override public short getShort(int at) { return whole().getShort(checkIndex(at, Short.BYTES)); }
    @Override public ByteBuffer putShort(short value) { writable().putShort(nextPutIndex(Short.BYTES), value); return this; }
    @Override public ByteBuffer putShort(int at, short value) { writable().putShort(checkIndex(at, Short.BYTES), value); return this; }
    @Override public ShortBuffer asShortBuffer() { return rest().asShortBuffer(); }

    @Override public int getInt() { return whole().getInt(nextGetIndex(Integer.BYTES)); }
    @Override public int getInt(int at) { return whole().getInt(checkIndex(at, Integer.BYTES)); }
    @Override public ByteBuffer putInt(int value) { writable().putInt(nextPutIndex(Integer.BYTES), value); return this; }
    @Override public ByteBuffer putInt(int at, int value) { writable().putInt(checkIndex(at, Integer.BYTES), value); return this; }
    @Override public IntBuffer asIntBuffer() { return rest().asIntBuffer(); }

    @Override public long getLong() { return whole().getLong(nextGetIndex(Long.BYTES)); }
    @Override public long getLong(int at) { return whole().getLong(checkIndex(at, Long.BYTES)); }
    @Override public ByteBuffer putLong(long value) { writable().putLong(nextPutIndex(Long.BYTES), value); return this; }
    @Override public ByteBuffer putLong(int at, long value) { writable().putLong(checkIndex(at, Long.BYTES), value); return this; }
    @Override public LongBuffer asLongBuffer() { return rest().asLongBuffer(); }

    @Override public float getFloat() { return whole().getFloat(nextGetIndex(Float.BYTES)); }
    @Override public float getFloat(int at) { return whole().getFloat(checkIndex(at, Float.BYTES)); }
    @Override public ByteBuffer putFloat(float value) { writable().putFloat(nextPutIndex(Float.BYTES), value); return this; }
    @Override public ByteBuffer putFloat(int at, float value) { writable().putFloat(checkIndex(at, Float.BYTES), value); return this; }
    @Override public FloatBuffer asFloatBuffer() { return rest().asFloatBuffer(); }

    @Override public double getDouble() { return whole().getDouble(nextGetIndex(Double.BYTES)); }
    @Override public double getDouble(int at) { return whole().getDouble(checkIndex(at, Double.BYTES)); }
    @Override public ByteBuffer putDouble(double value) { writable().putDouble(nextPutIndex(Double.BYTES), value); return this; }
    @Override public ByteBuffer putDouble(int at, double value) { writable().putDouble(checkIndex(at, Double.BYTES), value); return this; }
    @Override public DoubleBuffer asDoubleBuffer() { return rest().asDoubleBuffer(); }

    /** A view is direct if the buffer behind it says so. */
    private static final class Backing extends HeapByteBuffer {
        Backing(byte[] bytes, int offset, int length) {
            super(bytes, -1, 0, length, length, offset, null);
        }

        @Override public boolean isDirect() { return true; }
    }

    private static final class ReadOnlyBacking extends BufferPatch.ReadOnly {
        ReadOnlyBacking(byte[] bytes, int offset, int length) {
            super(bytes, -1, 0, length, length, offset, null);
        }

        @Override public boolean isDirect() { return true; }
    }
}
