package rookery.math;

/** Arc sine, arc cosine and arc tangent. */
public final class InverseTrigonometry {
    private static final double HALF_PI = Math.PI / 2;
    private static final double HALF_PI_TAIL = 6.12323399573676603587e-17;
    private static final double PI_TAIL = 2 * HALF_PI_TAIL;

    private InverseTrigonometry() {}

    /** {@code asin(x) / x - 1}, from the square of x. */
    private static double excess(double square) {
        double above = square * (1.66666666666666657415e-01 + square * (-3.25565818622400915405e-01
                + square * (2.01212532134862925881e-01 + square * (-4.00555345006794114027e-02
                + square * (7.91534994289814532176e-04 + square * 3.47933107596021167570e-05)))));
        double below = 1 + square * (-2.40339491173441421878e+00 + square * (2.02094576023350569471e+00
                + square * (-6.88283971605453293030e-01 + square * 7.70381505559019352791e-02)));
        return above / below;
    }

    public static double asin(double x) {
        double size = Math.abs(x);
        if (!(size < 1)) {
            return size == 1 ? x * HALF_PI : Double.NaN;
        }
        if (size < 0.5) {
            return size < 0x1p-27 ? x : x + x * excess(x * x);
        }
        double square = (1 - size) * 0.5;
        double root = Math.sqrt(square);
        if (Words.magnitude(x) >= Words.high(0.975)) {
            return Math.copySign(HALF_PI - (2 * (root + root * excess(square)) - HALF_PI_TAIL), x);
        }
        double head = Words.head(root);
        double tail = (square - head * head) / (root + head);
        double small = 2 * root * excess(square) - (HALF_PI_TAIL - 2 * tail);
        return Math.copySign(Math.PI / 4 - (small - (Math.PI / 4 - 2 * head)), x);
    }

    public static double acos(double x) {
        double size = Math.abs(x);
        if (!(size < 1)) {
            return x == 1 ? 0 : x == -1 ? Math.PI : Double.NaN;
        }
        if (size < 0.5) {
            return HALF_PI - (x - (HALF_PI_TAIL - x * excess(x * x)));
        }
        double square = (1 - size) * 0.5;
        double root = Math.sqrt(square);
        if (x < 0) {
            return Math.PI - 2 * (root + (excess(square) * root - HALF_PI_TAIL));
        }
        double head = Words.head(root);
        return 2 * (head + (excess(square) * root + (square - head * head) / (root + head)));
    }

    public static double atan(double x) {
        double size = Math.abs(x);
        if (!(size < 0x1p66)) {
            return Double.isNaN(x) ? x : Math.copySign(HALF_PI, x);
        }
        if (size < 7 / 16.0) {
            return size < 0x1p-29 ? x : x - shortfall(x);
        }
        double angle;
        if (size < 11 / 16.0) {
            angle = add(4.63647609000806093515e-01, 2.26987774529616870924e-17, (2 * size - 1) / (2 + size));
        } else if (size < 19 / 16.0) {
            angle = add(Math.PI / 4, HALF_PI_TAIL / 2, (size - 1) / (size + 1));
        } else if (size < 39 / 16.0) {
            angle = add(9.82793723247329054082e-01, 1.39033110312309984516e-17, (size - 1.5) / (1 + 1.5 * size));
        } else {
            angle = add(HALF_PI, HALF_PI_TAIL, -1 / size);
        }
        return Math.copySign(angle, x);
    }

    /** Adds {@code atan(x)} to a known angle. */
    private static double add(double head, double tail, double x) {
        return head - (shortfall(x) - tail - x);
    }

    /** {@code x - atan(x)}. */
    private static double shortfall(double x) {
        double square = x * x;
        double fourth = square * square;
        double odd = square * (3.33333333333329318027e-01 + fourth * (1.42857142725034663711e-01
                + fourth * (9.09088713343650656196e-02 + fourth * (6.66107313738753120669e-02
                + fourth * (4.97687799461593236017e-02 + fourth * 1.62858201153657823623e-02)))));
        double even = fourth * (-1.99999999998764832476e-01 + fourth * (-1.11111104054623557880e-01
                + fourth * (-7.69187620504482999495e-02 + fourth * (-5.83357013379057348645e-02
                + fourth * -3.65315727442169155270e-02))));
        return x * (odd + even);
    }

    public static double atan2(double y, double x) {
        if (Double.isNaN(x) || Double.isNaN(y)) {
            return Double.NaN;
        }
        if (x == 1) {
            return atan(y);
        }
        boolean left = Words.high(x) < 0;
        double angle;
        if (Double.isInfinite(x) && Double.isInfinite(y)) {
            angle = (left ? 3 : 1) * (Math.PI / 4);
        } else if (y == 0 || Double.isInfinite(x)) {
            angle = left ? Math.PI : 0;
        } else if (x == 0 || Double.isInfinite(y)) {
            angle = HALF_PI;
        } else {
            int steepness = Words.magnitude(y) - Words.magnitude(x) >> 20;
            double acute = steepness > 60 ? HALF_PI : left && steepness < -60 ? 0 : atan(Math.abs(y / x));
            angle = left ? Math.PI - (acute - PI_TAIL) : acute;
        }
        return Math.copySign(angle, y);
    }
}
