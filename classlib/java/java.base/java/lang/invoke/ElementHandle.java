package java.lang.invoke;

import java.util.List;
import java.util.Objects;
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
        Object stored = arguments.length > coordinateCount() ? arguments[arguments.length - 1] : null;
        if (array.getClass() != arrayType && stored != null && !array.getClass().getComponentType().isInstance(stored)) {
            throw new ArrayStoreException();
        }
        return array;
    }

    @Override
    long offset(int operation, Object[] arguments) {
        int index = Widening.toInt(arguments[1]);
        int length = Intrinsics.arrayLength(arguments[0]);
        if (index < 0 || index >= length) {
            throw new ArrayIndexOutOfBoundsException("Index " + index + " out of bounds for length " + length);
        }
        return Abi.ARRAY_ELEMENTS + (long) index * width();
    }
}
