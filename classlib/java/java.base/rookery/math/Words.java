package rookery.math;

/** The halves of a double. The algorithms choose their ranges by the upper one alone. */
final class Words {
    static final int ONE = 0x3FF0_0000;
    static final int INFINITY = 0x7FF0_0000;

    private Words() {}

    static int high(double x) {
        return (int) (Double.doubleToRawLongBits(x) >> 32);
    }

    static int magnitude(double x) {
        return high(x) & Integer.MAX_VALUE;
    }

    static int exponent(double x) {
        return (magnitude(x) >> 20) - Double.MAX_EXPONENT;
    }

    static double fromHigh(int high) {
        return Double.longBitsToDouble((long) high << 32);
    }

    static double withHigh(double x, int high) {
        return Double.longBitsToDouble((long) high << 32 | Double.doubleToRawLongBits(x) & 0xFFFF_FFFFL);
    }

    /** The leading 21 bits, whose products are exact. */
    static double head(double x) {
        return fromHigh(high(x));
    }

    static double timesPowerOfTwo(double x, int power) {
        return withHigh(x, high(x) + (power << 20));
    }
}
