package rookery.vm;

/** Unboxes a value and widens it, as reflection does. */
public final class Widening {
    private Widening() {}

    /** Whether a value can become the primitive with this descriptor. */
    public static boolean fits(Object value, char tag) {
        String targets = value instanceof Boolean ? "Z" : value instanceof Byte ? "BSIJFD" : value instanceof Short ? "SIJFD"
                : value instanceof Character ? "CIJFD" : value instanceof Integer ? "IJFD" : value instanceof Long ? "JFD"
                : value instanceof Float ? "FD" : value instanceof Double ? "D" : "";
        return targets.indexOf(tag) >= 0;
    }

    /** The value in the box of the primitive with this descriptor. */
    public static Object to(char tag, Object value) {
        return switch (tag) {
            case 'Z' -> toBoolean(value);
            case 'B' -> toByte(value);
            case 'C' -> toChar(value);
            case 'S' -> toShort(value);
            case 'I' -> value instanceof Integer ? value : (Object) toInt(value);
            case 'J' -> toLong(value);
            case 'F' -> toFloat(value);
            default -> toDouble(value);
        };
    }

    public static boolean toBoolean(Object value) {
        return exactly(Boolean.class, value);
    }

    public static char toChar(Object value) {
        return exactly(Character.class, value);
    }

    public static byte toByte(Object value) {
        return exactly(Byte.class, value);
    }

    public static short toShort(Object value) {
        return value instanceof Short boxed ? boxed : toByte(value);
    }

    public static int toInt(Object value) {
        return value instanceof Integer boxed ? boxed : value instanceof Character letter ? letter : toShort(value);
    }

    public static long toLong(Object value) {
        return value instanceof Long boxed ? boxed : toInt(value);
    }

    public static float toFloat(Object value) {
        return value instanceof Float boxed ? boxed : toLong(value);
    }

    public static double toDouble(Object value) {
        return value instanceof Double || value instanceof Float ? ((Number) value).doubleValue() : toLong(value);
    }

    private static <T> T exactly(Class<T> box, Object value) {
        if (!box.isInstance(value)) {
            throw new IllegalArgumentException("argument type mismatch");
        }
        return box.cast(value);
    }
}
