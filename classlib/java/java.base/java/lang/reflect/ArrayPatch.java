package java.lang.reflect;

import rookery.link.Added;
import rookery.link.Patch;
import rookery.vm.Arrays;
import rookery.vm.Intrinsics;
import rookery.vm.Widening;

@Patch("java/lang/reflect/Array")
final class ArrayPatch {
    private static final int MAX_DIMENSIONS = 255;

    private ArrayPatch() {}

    private static Object newArray(Class<?> component, int length) {
        return Arrays.create(component.arrayType(), length);
    }

    private static Object multiNewArray(Class<?> component, int[] lengths) {
        if (lengths.length == 0 || lengths.length > MAX_DIMENSIONS) {
            throw new IllegalArgumentException("Wrong number of dimensions");
        }
        Class<?> type = component;
        for (int i = 0; i < lengths.length; i++) {
            type = type.arrayType();
        }
        return Arrays.multiNew(type, lengths);
    }

    public static int getLength(Object array) {
        tagOf(array);
        return Intrinsics.arrayLength(array);
    }

    @Added
    private static char tagOf(Object array) {
        if (!array.getClass().isArray()) {
            throw new IllegalArgumentException("Argument is not an array");
        }
        return array.getClass().getName().charAt(1);
    }

    @Added
    private static Object primitives(Object array) {
        if (array instanceof Object[]) {
            throw new IllegalArgumentException("Argument is not an array of primitive type");
        }
        return array;
    }

    @Added
    private static void checkIndex(Object array, int index) {
        if (index >= getLength(array) || index < 0) {
            throw new ArrayIndexOutOfBoundsException();
        }
    }

    public static Object get(Object array, int index) {
        checkIndex(array, index);
        return switch (tagOf(array)) {
            case 'Z' -> ((boolean[]) array)[index];
            case 'B' -> ((byte[]) array)[index];
            case 'C' -> ((char[]) array)[index];
            case 'S' -> ((short[]) array)[index];
            case 'I' -> ((int[]) array)[index];
            case 'J' -> ((long[]) array)[index];
            case 'F' -> ((float[]) array)[index];
            case 'D' -> ((double[]) array)[index];
            default -> ((Object[]) array)[index];
        };
    }

    public static void set(Object array, int index, Object value) {
        if (value == null && tagOf(array) != 'L' && tagOf(array) != '[') {
            throw new IllegalArgumentException();
        }
        checkIndex(array, index);
        switch (tagOf(array)) {
            case 'Z' -> ((boolean[]) array)[index] = Widening.toBoolean(value);
            case 'B' -> ((byte[]) array)[index] = Widening.toByte(value);
            case 'C' -> ((char[]) array)[index] = Widening.toChar(value);
            case 'S' -> ((short[]) array)[index] = Widening.toShort(value);
            case 'I' -> ((int[]) array)[index] = Widening.toInt(value);
            case 'J' -> ((long[]) array)[index] = Widening.toLong(value);
            case 'F' -> ((float[]) array)[index] = Widening.toFloat(value);
            case 'D' -> ((double[]) array)[index] = Widening.toDouble(value);
            default -> {
                if (value != null && !array.getClass().getComponentType().isInstance(value)) {
                    throw new IllegalArgumentException("array element type mismatch");
                }
                ((Object[]) array)[index] = value;
            }
        }
    }

    public static boolean getBoolean(Object array, int index) {
        return Widening.toBoolean(get(primitives(array), index));
    }

    public static void setBoolean(Object array, int index, boolean value) {
        set(primitives(array), index, value);
    }

    public static byte getByte(Object array, int index) {
        return Widening.toByte(get(primitives(array), index));
    }

    public static void setByte(Object array, int index, byte value) {
        set(primitives(array), index, value);
    }

    public static char getChar(Object array, int index) {
        return Widening.toChar(get(primitives(array), index));
    }

    public static void setChar(Object array, int index, char value) {
        set(primitives(array), index, value);
    }

    public static short getShort(Object array, int index) {
        return Widening.toShort(get(primitives(array), index));
    }

    public static void setShort(Object array, int index, short value) {
        set(primitives(array), index, value);
    }

    public static int getInt(Object array, int index) {
        return Widening.toInt(get(primitives(array), index));
    }

    public static void setInt(Object array, int index, int value) {
        set(primitives(array), index, value);
    }

    public static long getLong(Object array, int index) {
        return Widening.toLong(get(primitives(array), index));
    }

    public static void setLong(Object array, int index, long value) {
        set(primitives(array), index, value);
    }

    public static float getFloat(Object array, int index) {
        return Widening.toFloat(get(primitives(array), index));
    }

    public static void setFloat(Object array, int index, float value) {
        set(primitives(array), index, value);
    }

    public static double getDouble(Object array, int index) {
        return Widening.toDouble(get(primitives(array), index));
    }

    public static void setDouble(Object array, int index, double value) {
        set(primitives(array), index, value);
    }
}
