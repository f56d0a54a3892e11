package java.lang;

import rookery.link.Getter;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

@Patch(value = "java/lang/Long", dropInitializer = true)
final class LongPatch {
    private LongPatch() {}

    @Getter("TYPE")
    static Class<?> type() {
        return Class.getPrimitiveClass("long");
    }

    @SuppressWarnings("removal")
    public static Long valueOf(long value) {
        return value == (byte) value ? Intrinsics.longBoxes()[(int) value + 128] : new Long(value);
    }

    @Inline
    public static int bitCount(long value) {
        return Intrinsics.bitCount((int) value) + Intrinsics.bitCount((int) (value >>> 32));
    }
}
