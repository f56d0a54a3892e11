package rookery.math;

/** Sine, cosine and tangent. */
public final class Trigonometry {
    /** Below 2^-27, the first term of a series is the rounded result. */
    private static final int TINY = 0x3E40_0000;
    private static final int TINIER = 0x3E30_0000;
    private static final double QUARTER_PI_TAIL = 3.06161699786838301793e-17;

    private Trigonometry() {}

    public static double sin(double x) {
        return sine(x, 0);
    }

    public static double cos(double x) {
        return sine(x, 1);
    }

    private static double sine(double x, int extraQuarters) {
        if (Words.magnitude(x) >= Words.INFINITY) {
            return Double.NaN;
        }
        Quadrant angle = new Quadrant(x);
        int quarters = angle.quarters + extraQuarters;
        double size = (quarters & 1) == 0 ? nearSine(angle.head, angle.tail, angle.head != x) : nearCosine(angle.head, angle.tail);
        return (quarters & 2) == 0 ? size : -size;
    }

    private static double nearSine(double x, double tail, boolean reduced) {
        if (Words.magnitude(x) < TINY) {
            return x;
        }
        double square = x * x;
        double cube = square * x;
        double third = -1.66666666666666324348e-01;
        double series = 8.33333333332248946124e-03 + square * (-1.98412698298579493134e-04
                + square * (2.75573137070700676789e-06 + square * (-2.50507602534068634195e-08
                + square * 1.58969099521155010221e-10)));
        if (!reduced) {
            return x + cube * (third + square * series);
        }
        return x - (square * (0.5 * tail - cube * series) - tail - cube * third);
    }

    private static double nearCosine(double x, double tail) {
        int size = Words.magnitude(x);
        if (size < TINY) {
            return 1;
        }
        double square = x * x;
        double series = square * (4.16666666666666019037e-02 + square * (-1.38888888888741095749e-03
                + square * (2.48015872894767294178e-05 + square * (-2.75573143513906633035e-07
                + square * (2.08757232129817482790e-09 + square * -1.13596475577881948265e-11)))));
        // Moving about x/4 from one large term to the other makes both subtractions exact.
        double moved = size < Words.high(0.3) ? 0 : size > Words.high(0.78125) ? 0.28125 : Words.fromHigh(size - (2 << 20));
        return 1 - moved - (0.5 * square - moved - (square * series - x * tail));
    }

    public static double tan(double x) {
        if (Words.magnitude(x) >= Words.INFINITY) {
            return Double.NaN;
        }
        Quadrant angle = new Quadrant(x);
        return nearTangent(angle.head, angle.tail, (angle.quarters & 1) != 0);
    }

    /** With {@code turned}, of the angle a quarter turn further. */
    private static double nearTangent(double x, double tail, boolean turned) {
        if (Words.magnitude(x) < TINIER) {
            return turned ? negatedReciprocal(x, tail) : x;
        }
        boolean reflected = Words.magnitude(x) >= 0x3FE5_9428;
        double sign = x < 0 ? -1 : 1;
        if (reflected) {
            x = Math.PI / 4 - sign * x + (QUARTER_PI_TAIL - sign * tail);
            tail = 0;
        }
        double square = x * x;
        double fourth = square * square;
        double odd = 1.33333333333201242699e-01 + fourth * (2.18694882948595424599e-02
                + fourth * (3.59207910759131235356e-03 + fourth * (5.88041240820264096874e-04
                + fourth * (7.81794442939557092300e-05 + fourth * -1.85586374855275456654e-05))));
        double even = square * (5.39682539762260521377e-02 + fourth * (8.86323982359930005737e-03
                + fourth * (1.45620945432529025516e-03 + fourth * (2.46463134818469906812e-04
                + fourth * (7.14072491382608190305e-05 + fourth * 2.59073051863633712884e-05)))));
        double cube = square * x;
        double rest = tail + square * (cube * (odd + even) + tail) + 3.33333333333334091986e-01 * cube;
        double tangent = x + rest;
        if (reflected) {
            double unit = turned ? -1 : 1;
            return sign * (unit - 2 * (x - (tangent * tangent / (tangent + unit) - rest)));
        }
        return turned ? negatedReciprocal(x, rest) : tangent;
    }

    /** {@code -1 / (x + rest)}, with one step of Newton's method on the leading bits. */
    private static double negatedReciprocal(double x, double rest) {
        double head = Words.head(x + rest);
        double tail = rest - (head - x);
        double estimate = -1 / (x + rest);
        double leading = Words.head(estimate);
        return leading + estimate * (1 + leading * head + leading * tail);
    }
}
