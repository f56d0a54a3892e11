package java.lang;

import rookery.link.Getter;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

@Patch(value = "java/lang/Float", dropInitializer = true)
final class FloatPatch {
    private FloatPatch() {}

    @Getter("TYPE")
    static Class<?> type() {
        return Class.getPrimitiveClass("float");
    }

    @Inline
    public static int floatToRawIntBits(float value) {
        return Intrinsics.floatToBits(value);
    }

    @Inline
    public static float intBitsToFloat(int bits) {
        return Intrinsics.bitsToFloat(bits);
    }
}
