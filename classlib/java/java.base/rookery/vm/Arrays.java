package rookery.vm;

/** Creates and copies arrays whose type is known only at run time. */
public final class Arrays {
    /** The most that one native call may copy. */
    private static final int CHUNK_BYTES = 1 << 16;

    private Arrays() {}

    /** The {@code multianewarray} instruction. */
    public static Object multiNew(Class<?> type, int[] lengths) {
        for (int length : lengths) {
            if (length < 0) {
                Hooks.negativeArraySize(length);
            }
        }
        return multiNew(type, lengths, 0);
    }

    private static Object multiNew(Class<?> type, int[] lengths, int depth) {
        Object array = Native.newArray(type.handle, lengths[depth]);
        if (depth + 1 < lengths.length) {
            Object[] rows = (Object[]) array;
            for (int i = 0; i < rows.length; i++) {
                rows[i] = multiNew(type.getComponentType(), lengths, depth + 1);
            }
        }
        return array;
    }

    public static Object create(Class<?> type, int length) {
        if (length < 0) {
            Hooks.negativeArraySize(length);
        }
        return Native.newArray(type.handle, length);
    }

    /** An array's {@code clone}. */
    public static Object copy(Object array) {
        int length = Intrinsics.arrayLength(array);
        Object copy = Native.newArray(Intrinsics.classOf(array), length);
        System.arraycopy(array, 0, copy, 0, length);
        return copy;
    }

    /** Log2 of the size of an array's elements. */
    public static int shiftOf(int handle) {
        return Native.programInt(handle + Abi.CLASS_SIZE);
    }

    /** {@code System.arraycopy}. */
    public static void copy(Object source, int from, Object target, int to, int length) {
        int handle = Intrinsics.classOf(source);
        if (handle == Intrinsics.classOf(target)
                && (Native.programInt(handle + Abi.CLASS_FLAGS) & Abi.CLASS_ARRAY) != 0
                && (from | to | length | CHUNK_BYTES / Long.BYTES - length) >= 0
                && length <= Intrinsics.arrayLength(source) - from
                && length <= Intrinsics.arrayLength(target) - to) {
            int shift = shiftOf(handle);
            Native.copyBytes(source, from << shift, target, to << shift, length << shift);
        } else {
            copyInGeneral(source, from, target, to, length);
        }
    }

    private static void copyInGeneral(Object source, int from, Object target, int to, int length) {
        Class<?> sourceType = source.getClass();
        Class<?> targetType = target.getClass();
        if (sourceType != targetType || !sourceType.isArray()) {
            checkTypes(sourceType, targetType);
        }
        if ((from | to | length) < 0
                || length > Intrinsics.arrayLength(source) - from
                || length > Intrinsics.arrayLength(target) - to) {
            throw outOfBounds(source, from, target, to, length);
        }
        if (targetType.isAssignableFrom(sourceType)) {
            int shift = shiftOf(sourceType.handle);
            copyBytes(source, from << shift, target, to << shift, (long) length << shift);
        } else {
            copyChecking((Object[]) source, from, (Object[]) target, to, length);
        }
    }

    /** Offsets are unsigned, and count from the first element. */
    public static void copyBytes(Object source, int from, Object target, int to, long bytes) {
        boolean backwards = source == target && Integer.compareUnsigned(from, to) < 0;
        for (long left = bytes; left > 0; left -= CHUNK_BYTES) {
            int chunk = (int) Math.min(left, CHUNK_BYTES);
            int start = (int) (backwards ? left - chunk : bytes - left);
            Native.copyBytes(source, from + start, target, to + start, chunk);
        }
    }

    private static void copyChecking(Object[] source, int from, Object[] target, int to, int length) {
        Class<?> wanted = target.getClass().getComponentType();
        for (int i = 0; i < length; i++) {
            Object element = source[from + i];
            if (element != null && !wanted.isInstance(element)) {
                Class<?> given = source.getClass().getComponentType();
                throw new ArrayStoreException(given.isAssignableFrom(wanted)
                        ? "arraycopy: element type mismatch: can not cast one of the elements of " + given.getName()
                                + "[] to the type of the destination array, " + wanted.getName()
                        : mismatch(given.getName(), wanted.getName()));
            }
            target[to + i] = element;
        }
    }

    private static void checkTypes(Class<?> source, Class<?> target) {
        if (!source.isArray() || !target.isArray()) {
            String culprit = source.isArray() ? "destination type " + target.getName() : "source type " + source.getName();
            throw new ArrayStoreException("arraycopy: " + culprit + " is not an array");
        }
        if (source.getComponentType().isPrimitive() || target.getComponentType().isPrimitive()) {
            throw new ArrayStoreException(mismatch(kindOf(source), kindOf(target)));
        }
    }

    private static String mismatch(String source, String target) {
        return "arraycopy: type mismatch: can not copy " + source + "[] into " + target + "[]";
    }

    private static RuntimeException outOfBounds(Object source, int from, Object target, int to, int length) {
        String problem;
        if (from < 0) {
            problem = beyond("source", from, source);
        } else if (to < 0) {
            problem = beyond("destination", to, target);
        } else if (length < 0) {
            problem = "length " + length + " is negative";
        } else if (length > Intrinsics.arrayLength(source) - from) {
            problem = beyond("last source", (long) from + length, source);
        } else {
            problem = beyond("last destination", (long) to + length, target);
        }
        return new ArrayIndexOutOfBoundsException("arraycopy: ".concat(problem));
    }

    private static String beyond(String which, long index, Object array) {
        String kind = kindOf(array.getClass());
        return which + " index " + index + " out of bounds for " + kind + "[" + Intrinsics.arrayLength(array) + "]";
    }

    private static String kindOf(Class<?> array) {
        return array.getComponentType().isPrimitive() ? array.getComponentType().getName() : "object array";
    }
}
