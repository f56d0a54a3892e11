package java.nio;

import jdk.internal.misc.ScopedMemoryAccess;
import jdk.internal.misc.Unsafe;
import rookery.link.Getter;
import rookery.link.Patch;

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
        private Bytes() {}

        /** There is no memory outside the heap, and no system call that would need any. */
        public static ByteBuffer allocateDirect(int capacity) {
            return ByteBuffer.allocate(capacity);
        }
    }
}
