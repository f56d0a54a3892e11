package rookery.math;

/** Logarithms, from {@code x = 2^k (1 + f)} with {@code 1 + f} within a factor of root two of one. */
public final class Logarithms {
    static final double LN2_HEAD = 6.93147180369123816490e-01;
    static final double LN2_TAIL = 1.90821492927058770002e-10;

    private static final int FRACTION = 0xF_FFFF;
    private static final int SUBNORMAL_SHIFT = 54;

    // The series of log((1 + s) / (1 - s)) / s - 2, in even powers of s.
    private static final double S2 = 6.666666666666735130e-01;
    private static final double S4 = 3.999999999940941908e-01;
    private static final double S6 = 2.857142874366239149e-01;
    private static final double S8 = 2.222219843214978396e-01;
    private static final double S10 = 1.818357216161805012e-01;
    private static final double S12 = 1.531383769920937332e-01;
    private static final double S14 = 1.479819860511658591e-01;

    private Logarithms() {}

    private static boolean isOrdinary(double x) {
        return x > 0 && x < Double.POSITIVE_INFINITY;
    }

    private static double special(double x) {
        return x == 0 ? Double.NEGATIVE_INFINITY : x > 0 ? x : Double.NaN;
    }

    public static double log(double x) {
        if (!isOrdinary(x)) {
            return special(x);
        }
        int shift = x < Double.MIN_NORMAL ? SUBNORMAL_SHIFT : 0;
        x = shift == 0 ? x : x * 0x1p54;
        int fraction = Words.high(x) & FRACTION;
        int halved = fraction >= 0x6_A09C ? 1 : 0;
        double k = Words.exponent(x) - shift + halved;
        double f = Words.withHigh(x, fraction | Words.ONE - (halved << 20)) - 1;
        if ((fraction + 2 & FRACTION) < 3) {
            return k * LN2_HEAD - (f * f * (0.5 - 1 / 3.0 * f) - k * LN2_TAIL - f);
        }
        double s = f / (2 + f);
        double square = s * s;
        double fourth = square * square;
        double series = square * (S2 + fourth * (S6 + fourth * (S10 + fourth * S14)))
                + fourth * (S4 + fourth * (S8 + fourth * S12));
        if (fraction >= 0x6_147A && fraction <= 0x6_B851) {
            return assemble(k, k * LN2_TAIL, f, s, series);
        }
        return k * LN2_HEAD - (s * (f - series) - k * LN2_TAIL - f);
    }

    private static double assemble(double k, double small, double f, double s, double series) {
        double halfSquare = 0.5 * f * f;
        return k * LN2_HEAD - (halfSquare - (s * (halfSquare + series) + small) - f);
    }

    public static double log10(double x) {
        if (!isOrdinary(x)) {
            return special(x);
        }
        int shift = x < Double.MIN_NORMAL ? SUBNORMAL_SHIFT : 0;
        x = shift == 0 ? x : x * 0x1p54;
        int exponent = Words.exponent(x) - shift;
        int halved = exponent < 0 ? 1 : 0;
        double k = exponent + halved;
        double rest = log(Words.withHigh(x, Words.high(x) & FRACTION | Words.ONE - (halved << 20)));
        return k * 3.69423907715893078616e-13 + 4.34294481903251816668e-01 * rest + k * 3.01029995663611771306e-01;
    }

    public static double log1p(double x) {
        if (!isOrdinary(1 + x)) {
            return special(1 + x);
        }
        int high = Words.high(x);
        if (Math.abs(x) < 0x1p-29) {
            return Math.abs(x) < 0x1p-54 ? x : x - x * x * 0.5;
        }
        if (high < 0x3FDA_827A && (high > 0 || high <= 0xBFD2_BEC3)) {
            return nearOne(0, 0, x);
        }
        double sum = x < 0x1p53 ? 1 + x : x;
        int exponent = Words.exponent(sum);
        double lost = x < 0x1p53 ? (exponent > 0 ? 1 - (sum - x) : x - (sum - 1)) / sum : 0;
        int fraction = Words.high(sum) & FRACTION;
        int halved = fraction >= 0x6_A09E ? 1 : 0;
        double k = exponent + halved;
        double f = Words.withHigh(sum, fraction | Words.ONE - (halved << 20)) - 1;
        double small = k == 0 ? 0 : k * LN2_TAIL + lost;
        if (fraction == 0 || fraction > FRACTION - 3) {
            return k * LN2_HEAD - (0.5 * f * f * (1 - 2 / 3.0 * f) - small - f);
        }
        return nearOne(k, small, f);
    }

    private static double nearOne(double k, double small, double f) {
        double s = f / (2 + f);
        double z = s * s;
        return assemble(k, small, f, s, z * (S2 + z * (S4 + z * (S6 + z * (S8 + z * (S10 + z * (S12 + z * S14)))))));
    }
}
