package java.lang;

import rookery.link.Getter;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

@Patch(value = "java/lang/Double", dropInitializer = true)
final class DoublePatch {
    private DoublePatch() {}

    @Getter("TYPE")
    static Class<?> type() {
        return Class.getPrimitiveClass("double");
    }

    @Inline
    public static long doubleToRawLongBits(double value) {
        return Intrinsics.doubleToBits(value);
    }

    @Inline
    public static double longBitsToDouble(long bits) {
        return Intrinsics.bitsToDouble(bits);
    }
}
