package java.lang;

import rookery.link.Before;
import rookery.link.Getter;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

@Patch(value = "java/lang/Integer", dropInitializer = true)
final class IntegerPatch {
    private IntegerPatch() {}

    @Getter("TYPE")
    static Class<?> type() {
        return Class.getPrimitiveClass("int");
    }

    @SuppressWarnings("removal")
    public static Integer valueOf(int value) {
        return value == (byte) value ? Intrinsics.integerBoxes()[value + 128] : new Integer(value);
    }

    @Inline
    public static int numberOfLeadingZeros(int value) {
        return Intrinsics.leadingZeros(value);
    }

    @Inline
    public static int numberOfTrailingZeros(int value) {
        return Intrinsics.trailingZeros(value);
    }

    @Inline
    public static int bitCount(int value) {
        return Intrinsics.bitCount(value);
    }

    // Literals are in the image, which every core reads without a transfer.

    @Before(25) @Getter("DigitTens")
    static byte[] tens() {
        return ("00000000001111111111222222222233333333334444444444"
                + "55555555556666666666777777777788888888889999999999").value();
    }

    @Before(25) @Getter("DigitOnes")
    static byte[] ones() {
        return ("01234567890123456789012345678901234567890123456789"
                + "01234567890123456789012345678901234567890123456789").value();
    }

    @Before(25) @Getter("digits")
    static char[] digits() {
        return Digits.ALL;
    }

    private static final class Digits {
        static final char[] ALL = "0123456789abcdefghijklmnopqrstuvwxyz".toCharArray();
    }
}
