package java.nio;

import java.util.Objects;
import jdk.internal.misc.ScopedMemoryAccess;
import jdk.internal.misc.Unsafe;
import rookery.link.Added;
import rookery.link.Getter;
import rookery.link.Moved;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Mapping;

@Patch(value = "java/nio/Buffer", dropInitializer = true)
final class BufferPatch {
    private BufferPatch() {}

    @Getter("UNSAFE")
    static Unsafe unsafe() {
        return Unsafe.getUnsafe();
    }

    @Getter("SCOPED_MEMORY_ACCESS")
    static ScopedMemoryAccess access() {
        return ScopedMemoryAccess.getScopedMemoryAccess();
    }

    @Patch("java/nio/ByteBuffer")
    private static final class Bytes {
        @Shadow byte[] hb;
        @Shadow int offset;
        @Shadow boolean isReadOnly;

        private Bytes() {}

        public boolean hasArray() {
            return !isReadOnly && ownsArray();
        }

        public byte[] array() {
            requireArray();
            return hb;
        }

        public int arrayOffset() {
            requireArray();
            return offset;
        }

        /** The array behind a direct buffer is not the program's to see. */
        @Added
        private boolean ownsArray() {
            return !((Object) this instanceof MappedByteBuffer);
        }

        @Added
        private void requireArray() {
            if (!ownsArray()) {
                throw new UnsupportedOperationException();
            }
            if (isReadOnly) {
                throw new ReadOnlyBufferException();
            }
        }
    }

    @Patch("jdk/internal/access/foreign/MemorySegmentProxy")
    @Moved(in = 21, to = "java/lang/foreign/MemorySegment")
    interface Segment {}

    /** Lets a class extend it, though it is final in later releases. */
    @Patch("java/nio/HeapByteBufferR")
    static class ReadOnly extends HeapByteBuffer {
        @Shadow
        ReadOnly(byte[] bytes, int mark, int position, int limit, int capacity, int offset, Segment segment) {
            super(0, 0, null);
        }
    }

    /** The same class as {@link Mapped}, but javac sees none of the abstract methods that only foreign memory needs. */
    @Patch("java/nio/MappedByteBuffer")
    static class MappedBase extends HeapByteBuffer {
        @Shadow
        MappedBase(int mark, int position, int limit, int capacity, byte[] bytes, int offset) {
            super(0, 0, null);
        }
    }

    @Patch("java/nio/MappedByteBuffer")
    abstract static class Mapped extends ByteBuffer {
        @Added
        Mapped(int mark, int position, int limit, int capacity, byte[] bytes, int offset) {
            super(mark, position, limit, capacity, bytes, offset, null);
        }

        public final MappedByteBuffer force() {
            return force(0, capacity());
        }

        public final MappedByteBuffer force(int index, int length) {
            Mapping mapping = ((DirectByteBuffer) (Object) this).mapping;
            if (mapping != null) {
                Objects.checkFromIndexSize(index, length, capacity());
                mapping.force();
            }
            return (MappedByteBuffer) (Object) this;
        }
    }
}
