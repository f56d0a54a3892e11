package java.lang;

import rookery.link.Patch;
import rookery.math.Hyperbolic;
import rookery.math.InverseTrigonometry;
import rookery.math.Logarithms;
import rookery.math.Trigonometry;

@Patch("java/lang/StrictMath")
final class StrictMathPatch {
    private StrictMathPatch() {}

    public static double sqrt(double x) {
        return Math.sqrt(x);
    }

    public static double sin(double x) {
        return Trigonometry.sin(x);
    }

    public static double cos(double x) {
        return Trigonometry.cos(x);
    }

    public static double tan(double x) {
        return Trigonometry.tan(x);
    }

    public static double asin(double x) {
        return InverseTrigonometry.asin(x);
    }

    public static double acos(double x) {
        return InverseTrigonometry.acos(x);
    }

    public static double atan(double x) {
        return InverseTrigonometry.atan(x);
    }

    public static double log(double x) {
        return Logarithms.log(x);
    }

    public static double log10(double x) {
        return Logarithms.log10(x);
    }

    public static double log1p(double x) {
        return Logarithms.log1p(x);
    }

    public static double expm1(double x) {
        return Hyperbolic.expm1(x);
    }

    public static double sinh(double x) {
        return Hyperbolic.sinh(x);
    }

    public static double cosh(double x) {
        return Hyperbolic.cosh(x);
    }

    public static double tanh(double x) {
        return Hyperbolic.tanh(x);
    }

    public static double atan2(double y, double x) {
        return InverseTrigonometry.atan2(y, x);
    }

    /** Every step is exact. Reducing by twice the divisor first makes a tie go to the even quotient. */
    public static double IEEEremainder(double dividend, double divisor) {
        double step = Math.abs(divisor);
        double rest = Math.abs(dividend) % (2 * step);
        for (int taken = 0; taken < 2 && (taken == 0 ? rest > step - rest : rest >= step - rest); taken++) {
            rest -= step;
        }
        return Math.copySign(1, dividend) * rest;
    }
}
