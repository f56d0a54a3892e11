package rookery.math;

/** An angle as a number of quarter turns, plus {@code head + tail} within an eighth of a turn. */
final class Quadrant {
    private static final int EIGHTH_TURN = 0x3FE9_21FB;
    private static final int THREE_EIGHTHS = 0x4002_D97C;
    private static final int QUARTER_TURN = 0x3FF9_21FB;
    /** Up to here, 2^19 quarter turns, multiples of the pieces below are exact. */
    private static final int MODERATE = 0x4139_21FB;

    // Pi/2 in pieces of 33 bits, each with the rest that follows it.
    private static final double FIRST = 1.57079632673412561417e+00;
    private static final double AFTER_FIRST = 6.07710050650619224932e-11;
    private static final double SECOND = 6.07710050630396597660e-11;
    private static final double AFTER_SECOND = 2.02226624879595063154e-21;
    private static final double THIRD = 2.02226624871116645580e-21;
    private static final double AFTER_THIRD = 8.47842766036889956997e-32;

    private static final int DIGIT_BITS = 24;
    private static final int DIGIT_MASK = (1 << DIGIT_BITS) - 1;
    /** How many digits of the fraction must follow its first. */
    private static final int GUARD_DIGITS = 4;
    /** Columns of the product that lie before the first one computed, and receive its carries. */
    private static final int CARRY_COLUMNS = 2;
    private static final String TWO_OVER_PI =
            "A2F9836E4E441529FC2757D1F534DDC0DB6295993C439041FE5163ABDEBBC561B7246E3A424DD2E006492EEA09D1921CFE1DEB"
            + "1CB129A73EE88235F52EBB4484E99C7026B45F7E413991D639835339F49C845F8BBDF9283B1FF897FFDE05980FEF2F118B5A0A"
            + "6D1F6D367ECF27CB09B74F463F669E5FEA2D7527BAC7EBE5F17B3D0739F78A5292EA6BFB5FB11F8D5D0856033046FC7B6BABF0"
            + "CFBC209AF4361DA9E391615EE61B086599855F14A068408DFFD8804D73273106061556CA73A8C960E27BC08C6B";
    private static final String HALF_PI = "C90FDAA22168C234C4C6628B80DC1C";

    int quarters;
    double head;
    double tail;

    /** The angle is finite. */
    Quadrant(double angle) {
        int size = Words.magnitude(angle);
        if (size <= EIGHTH_TURN) {
            head = angle;
            return;
        }
        if (size < THREE_EIGHTHS) {
            subtractOne(Math.abs(angle), size);
        } else if (size <= MODERATE) {
            subtractMany(Math.abs(angle), size);
        } else {
            multiplyOut(Math.abs(angle));
        }
        if (angle < 0) {
            quarters = -quarters;
            head = -head;
            tail = -tail;
        }
    }

    private void subtractOne(double angle, int size) {
        boolean cancels = size == QUARTER_TURN;
        double rough = cancels ? angle - FIRST - SECOND : angle - FIRST;
        quarters = 1;
        split(rough, cancels ? AFTER_SECOND : AFTER_FIRST);
    }

    private void split(double rough, double excess) {
        head = rough - excess;
        tail = rough - head - excess;
    }

    private void subtractMany(double angle, int size) {
        quarters = (int) (angle * (2 / Math.PI) + 0.5);
        double count = quarters;
        double rough = angle - count * FIRST;
        split(rough, count * AFTER_FIRST);
        if (quarters < 32 && size != Words.high(count * (Math.PI / 2))) {
            return;
        }
        if (Words.exponent(angle) - Words.exponent(head) > 16) {
            rough = refine(rough, count * SECOND, count * AFTER_SECOND);
            if (Words.exponent(angle) - Words.exponent(head) > 49) {
                refine(rough, count * THIRD, count * AFTER_THIRD);
            }
        }
    }

    private double refine(double rough, double piece, double rest) {
        double finer = rough - piece;
        split(finer, rest - (rough - finer - piece));
        return finer;
    }

    /** Payne and Hanek's method: multiplies by just those digits of 2/pi that affect the fraction. */
    private void multiplyOut(double angle) {
        int scale = Words.exponent(angle) - (DIGIT_BITS - 1);
        int skipped = Math.max(0, (scale - 3) / DIGIT_BITS);
        int firstWeight = scale - DIGIT_BITS * (skipped + 1 - CARRY_COLUMNS);
        int columns = CARRY_COLUMNS + 1 + GUARD_DIGITS;
        while (true) {
            long[] digits = product(angle, skipped - CARRY_COLUMNS, columns, skipped);
            boolean overshoots = takeQuarters(digits, firstWeight);
            int first = 0;
            while (first < columns && digits[first] == 0) {
                first++;
            }
            if (first < columns - GUARD_DIGITS) {
                toRadians(digits, first, firstWeight, overshoots ? -1 : 1);
                return;
            }
            columns = first + 1 + GUARD_DIGITS;
        }
    }

    private static long[] product(double angle, int firstDigit, int columns, int firstColumn) {
        long mantissa = Double.doubleToRawLongBits(angle) << 11 | Long.MIN_VALUE;
        long[] factor = {mantissa >>> 40, mantissa >>> 16 & DIGIT_MASK, mantissa << 8 & DIGIT_MASK};
        long[] digits = new long[columns];
        long carry = 0;
        for (int column = columns - 1; column >= 0; column--) {
            int at = firstDigit + column;
            for (int i = 0; i < factor.length && i <= at && at >= firstColumn; i++) {
                carry += factor[i] * digit(TWO_OVER_PI, at - i);
            }
            digits[column] = carry & DIGIT_MASK;
            carry >>= DIGIT_BITS;
        }
        return digits;
    }

    /** Rounds to whole quarters and leaves the difference. Returns whether it rounded up. */
    private boolean takeQuarters(long[] digits, int firstWeight) {
        int halfColumn = (firstWeight + DIGIT_BITS) / DIGIT_BITS;
        int halfBit = DIGIT_BITS * halfColumn - firstWeight - 1;
        long halves = (digits[halfColumn - 1] << DIGIT_BITS | digits[halfColumn]) >> halfBit;
        boolean up = (halves & 1) != 0;
        quarters = (int) (halves + 1 >> 1) & 7;
        long borrow = 0;
        for (int column = digits.length - 1; column >= 0; column--) {
            long digit = up ? borrow - digits[column] : digits[column];
            borrow = digit >> DIGIT_BITS;
            digits[column] = column < halfColumn ? 0 : digit & (column == halfColumn ? (2L << halfBit) - 1 : DIGIT_MASK);
        }
        return up;
    }

    private void toRadians(long[] digits, int first, int firstWeight, int sign) {
        double[] terms = new double[digits.length - first];
        for (int i = 0; i < terms.length; i++) {
            for (int k = 0; k <= GUARD_DIGITS && k <= i; k++) {
                terms[i] += digit(HALF_PI, k) * digits[first + i - k];
            }
            terms[i] = Math.scalb(terms[i], firstWeight - DIGIT_BITS * (first + i + 1) + 1);
        }
        double sum = 0;
        for (int i = terms.length - 1; i >= 0; i--) {
            sum += terms[i];
        }
        double rest = -sum;
        for (double term : terms) {
            rest += term;
        }
        head = sign * sum;
        tail = sign * rest;
    }

    private static long digit(String hex, int index) {
        return Integer.parseInt(hex, 6 * index, 6 * index + 6, 16);
    }
}
