package java.lang;

import rookery.link.Constant;
import rookery.link.Getter;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Intrinsics;

@Patch(value = "java/lang/Math", dropInitializer = true)
final class MathPatch {
    @Shadow @Constant private static final long negativeZeroFloatBits = Integer.MIN_VALUE;
    @Shadow @Constant private static final long negativeZeroDoubleBits = Long.MIN_VALUE;

    private MathPatch() {}

    @Getter("twoToTheDoubleScaleUp")
    static double scaleUp() {
        return 0x1p512;
    }

    @Getter("twoToTheDoubleScaleDown")
    static double scaleDown() {
        return 0x1p-512;
    }

    @Inline
    public static double sqrt(double value) {
        return Intrinsics.sqrt(value);
    }
}
