package java.lang.invoke;

import java.util.List;
import java.util.Objects;
import rookery.link.Inline;
import rookery.link.NeverInline;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;
import rookery.vm.Widening;

/** The elements of arrays of one type. */
final class ElementHandle extends Variables {
    private final Class<?> arrayType;

    ElementHandle(Class<?> arrayType) {
        super(componentOf(arrayType));
        this.arrayType = arrayType;
    }

    static Class<?> componentOf(Class<?> arrayType) {
        if (!arrayType.isArray()) {
            throw new IllegalArgumentException("not an array: " + arrayType);
        }
        return arrayType.getComponentType();
    }

    @Override
    public List<Class<?>> coordinateTypes() {
        return List.of(arrayType, int.class);
    }

    @Override
    int coordinateCount() {
        return 2;
    }

    @Override
    Object holder(int operation, Object[] arguments) {
        Object array = arrayType.cast(Objects.requireNonNull(arguments[0]));
        if (array.getClass() != arrayType && arguments.length > coordinateCount()) {
            storable(arguments[arguments.length - 1], array);
        }
        return array;
    }

    @Override
    long offset(int operation, Object[] arguments) {
        return offset(arguments[0], Widening.toInt(arguments[1]), Integer.numberOfTrailingZeros(width()));
    }

    // The builder calls these too, for constant handles.

    static Object storable(Object value, Object array) {
        if (value != null && !array.getClass().getComponentType().isInstance(value)) {
            throw new ArrayStoreException();
        }
        return value;
    }

    @Inline
    static long offset(Object array, int index, int shift) {
        int length = Intrinsics.arrayLength(array);
        if (index < 0 || index >= length) {
            throw outOfBounds(index, length);
        }
        return Abi.ARRAY_ELEMENTS + (index << shift);
    }

    @NeverInline
    private static RuntimeException outOfBounds(int index, int length) {
        return new ArrayIndexOutOfBoundsException("Index " + index + " out of bounds for length " + length);
    }
}
