package java.lang;

import rookery.link.Before;
import rookery.link.Constant;
import rookery.link.Getter;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Intrinsics;
import rookery.vm.Native;

@Patch(value = "java/lang/Math", dropInitializer = true)
final class MathPatch {
    @Shadow @Constant private static final long negativeZeroFloatBits = Integer.MIN_VALUE;
    @Shadow @Constant private static final long negativeZeroDoubleBits = Long.MIN_VALUE;

    private MathPatch() {}

    @Before(25) @Getter("twoToTheDoubleScaleUp")
    static double scaleUp() {
        return 0x1p512;
    }

    @Before(25) @Getter("twoToTheDoubleScaleDown")
    static double scaleDown() {
        return 0x1p-512;
    }

    @Inline
    public static double sqrt(double value) {
        return Intrinsics.sqrt(value);
    }

    public static double sin(double x) {
        return Native.sin(x);
    }

    public static double cos(double x) {
        return Native.cos(x);
    }

    public static double tan(double x) {
        return Native.tan(x);
    }

    public static double exp(double x) {
        return Native.exp(x);
    }

    public static double log(double x) {
        return Native.log(x);
    }

    public static double log10(double x) {
        return Native.log10(x);
    }

    public static double pow(double x, double y) {
        return Native.pow(x, y);
    }
}
