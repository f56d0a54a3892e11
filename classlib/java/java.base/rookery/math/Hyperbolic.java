package rookery.math;

/** The hyperbolic functions, and {@code e^x - 1}, on which they rest. */
public final class Hyperbolic {
    private static final int HALF_LN2 = 0x3FD6_2E42;
    private static final int ONE_AND_A_HALF_LN2 = 0x3FF0_A2B2;
    /** From here {@code e^-x} is lost beside {@code e^x}. */
    private static final double ONE_SIDED = 22;

    private Hyperbolic() {}

    public static double expm1(double x) {
        int size = Words.magnitude(x);
        if (!(x <= 7.09782712893383973096e+02)) {
            return x * Double.POSITIVE_INFINITY;
        }
        if (x < 0 && size >= 0x4043_687A) {
            return -1;
        }
        if (Math.abs(x) < 0x1p-54) {
            return x;
        }
        int sign = x < 0 ? -1 : 1;
        int k = size <= HALF_LN2 ? 0 : size < ONE_AND_A_HALF_LN2 ? sign : (int) (1.44269504088896338700e+00 * x + 0.5 * sign);
        double head = x - k * Logarithms.LN2_HEAD;
        double tail = k * Logarithms.LN2_TAIL;
        double r = head - tail;
        double half = 0.5 * r;
        double halfSquare = r * half;
        double series = 1 + halfSquare * (-3.33333333333331316428e-02 + halfSquare * (1.58730158725481460165e-03
                + halfSquare * (-7.93650757867487942473e-05 + halfSquare * (4.00821782732936239552e-06
                + halfSquare * -2.01099218183624371326e-07))));
        double t = 3 - series * half;
        double ratio = halfSquare * ((series - t) / (6 - r * t));
        if (k == 0) {
            return r - (r * ratio - halfSquare);
        }
        double lost = head - r - tail;
        return scaled(k, r, r * (ratio - lost) - lost - halfSquare);
    }

    /** {@code 2^k (1 + r - excess) - 1}, in the order that loses least. */
    private static double scaled(int k, double r, double excess) {
        if (k == -1) {
            return 0.5 * (r - excess) - 0.5;
        }
        if (k == 1) {
            return r < -0.25 ? -2 * (excess - (r + 0.5)) : 1 + 2 * (r - excess);
        }
        if (k < 0 || k > 56) {
            return Words.timesPowerOfTwo(1 - (excess - r), k) - 1;
        }
        double one = Words.timesPowerOfTwo(1, -k);
        return Words.timesPowerOfTwo(k < 20 ? 1 - one - (excess - r) : r - (excess + one) + 1, k);
    }

    /** {@code e^x / 2}, even where {@code e^x} overflows. */
    private static double halfExp(double x) {
        if (Words.magnitude(x) < 0x4086_2E42) {
            return 0.5 * StrictMath.exp(x);
        }
        double root = StrictMath.exp(0.5 * x);
        return 0.5 * root * root;
    }

    public static double sinh(double x) {
        double size = Math.abs(x);
        if (!(size < ONE_SIDED)) {
            return Math.copySign(halfExp(size), x);
        }
        if (size < 0x1p-28) {
            return x;
        }
        double t = expm1(size);
        return Math.copySign(0.5, x) * (size < 1 ? 2 * t - t * t / (t + 1) : t + t / (t + 1));
    }

    public static double cosh(double x) {
        double size = Math.abs(x);
        if (Words.magnitude(x) <= HALF_LN2) {
            double t = expm1(size);
            return 1 + t * t / (2 * (1 + t));
        }
        if (size < ONE_SIDED) {
            double power = StrictMath.exp(size);
            return 0.5 * power + 0.5 / power;
        }
        return halfExp(size);
    }

    public static double tanh(double x) {
        double size = Math.abs(x);
        if (!(size < ONE_SIDED)) {
            return Math.signum(x);
        }
        if (size < 0x1p-55) {
            return x;
        }
        double t = expm1(size < 1 ? -2 * size : 2 * size);
        return Math.copySign(size < 1 ? -t / (t + 2) : 1 - 2 / (t + 2), x);
    }
}
