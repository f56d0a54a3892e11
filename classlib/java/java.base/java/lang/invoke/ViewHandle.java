package java.lang.invoke;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ReadOnlyBufferException;
import java.util.List;
import java.util.Objects;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Abi;
import rookery.vm.Widening;

/** Wider primitives in a byte array or buffer, at any index if the access is plain. */
final class ViewHandle extends Variables {
    private final Class<?> container;
    private final boolean bigEndian;

    ViewHandle(Class<?> container, Class<?> view, ByteOrder order) {
        super(ElementHandle.componentOf(view));
        this.container = container;
        bigEndian = order == ByteOrder.BIG_ENDIAN;
        if (!varType().isPrimitive() || width() == Byte.BYTES) {
            throw new UnsupportedOperationException();
        }
    }

    @Override
    public List<Class<?>> coordinateTypes() {
        return List.of(container, int.class);
    }

    @Override
    int coordinateCount() {
        return 2;
    }

    @Override
    long reorder(long bits) {
        return bigEndian ? Long.reverseBytes(bits) >> Long.SIZE - Byte.SIZE * width() : bits;
    }

    @Override
    boolean supports(int operation) {
        return switch (operation) {
            case Abi.PLAIN_LOAD, Abi.PLAIN_STORE, Abi.LOAD, Abi.STORE -> true;
            case Abi.ADD, Abi.AND, Abi.OR, Abi.XOR -> varType() == int.class || varType() == long.class;
            default -> width() >= Integer.BYTES;
        };
    }

    @Override
    Object holder(int operation, Object[] arguments) {
        Object bytes = container.cast(Objects.requireNonNull(arguments[0]));
        if (!(bytes instanceof ByteBuffer buffer)) {
            return bytes;
        }
        if (buffer.isReadOnly() && arguments.length > coordinateCount()) {
            throw new ReadOnlyBufferException();
        }
        return ((HeapBuffer) bytes).hb;
    }

    @Override
    long offset(int operation, Object[] arguments) {
        Object bytes = arguments[0];
        int length = bytes instanceof byte[] array ? array.length : ((ByteBuffer) bytes).limit();
        int index = Objects.checkIndex(Widening.toInt(arguments[1]), length - width() + 1);
        int start = bytes instanceof byte[] ? index : index + ((HeapBuffer) bytes).offset;
        if (start % width() != 0 && operation != Abi.PLAIN_LOAD && operation != Abi.PLAIN_STORE) {
            throw new IllegalStateException("Misaligned access at index: " + index);
        }
        return Abi.ARRAY_ELEMENTS + start;
    }

    @Patch("java/nio/ByteBuffer")
    private static final class HeapBuffer {
        @Shadow byte[] hb;
        @Shadow int offset;

        private HeapBuffer() {}
    }
}
