// stress: no
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;

/** The arithmetic that machine code has its own routines for, on operands that reach their corners. Argument: rounds. */
public class Arithmetic {
    static long state = 1;

    static long next() {
        state ^= state << 13;
        state ^= state >>> 7;
        state ^= state << 17;
        return state;
    }

    /** Often with runs of equal bits, which make ties and long carries. */
    static long pattern() {
        long bits = next();
        int run = (int) next();
        return switch (run >>> 8 & 7) {
            case 0 -> bits << run;
            case 1 -> ~(bits << run);
            case 2 -> bits >> run;
            case 3 -> (1L << run) + (bits & 3) - 1;
            case 4 -> bits & next() & next();
            default -> bits;
        };
    }

    static double near(long exponent) {
        return Double.longBitsToDouble(next() << 63 | (exponent & 0x7FF) << 52 | pattern() & (1L << 52) - 1);
    }

    static final long[] EDGES = {0, 1, 63, 64, 767, 768, 1023, 1023, 1023, 1030, 1053, 1054, 1279, 1280, 2045, 2046, 2047};
    static final long[] GAPS = {0, 0, 0, 1, 1, 2, 3, 10, 20, 21, 31, 32, 52, 53, 54, 55, 56, 511};

    static long pick(long[] choices) {
        return choices[(int) ((next() >>> 1) % choices.length)];
    }

    static void doubles(String name, int rounds, DoubleBinaryOperator operation) {
        long sum = 0;
        for (int round = 0; round < rounds; round++) {
            long exponent = pick(EDGES);
            double a = round % 61 == 0 ? 0.0 * near(1023) : near(exponent);
            double b = round % 7 == 0
                    ? Double.longBitsToDouble(Double.doubleToRawLongBits(a) ^ next() << 63 ^ pattern() >>> 12 + round % 52)
                    : near(exponent - pick(GAPS));
            sum = sum * 31 + Double.doubleToLongBits(operation.applyAsDouble(a, b));
            sum = Long.rotateLeft(sum, 5) + Double.doubleToLongBits(operation.applyAsDouble(b, a));
        }
        System.out.println(name + " " + sum);
    }

    static void longs(String name, int rounds, LongBinaryOperator operation) {
        long sum = 0;
        for (int round = 0; round < rounds; round++) {
            sum = Long.rotateLeft(sum, 5) * 31 + operation.applyAsLong(pattern() >> round % 3 * 16, pattern() >> round % 5 * 12);
        }
        System.out.println(name + " " + sum);
    }

    static int order(double a, double b) {
        return (a < b ? 1 : 0) + (a <= b ? 2 : 0) + (a > b ? 4 : 0) + (a >= b ? 8 : 0) + (a == b ? 16 : 0);
    }

    static int order(float a, float b) {
        return (a < b ? 1 : 0) + (a <= b ? 2 : 0) + (a > b ? 4 : 0) + (a >= b ? 8 : 0) + (a == b ? 16 : 0);
    }

    public static void main(String[] args) {
        int rounds = args.length > 0 ? Integer.parseInt(args[0]) : 4_000;
        doubles("add", 4 * rounds, (a, b) -> a + b);
        doubles("subtract", rounds, (a, b) -> a - b);
        doubles("multiply", 4 * rounds, (a, b) -> a * b);
        doubles("triple", rounds, (a, b) -> a * 3 + b * 0.625);
        doubles("divide", rounds, (a, b) -> a / b);
        doubles("order", rounds, (a, b) -> order(a, b) + 32 * order(a, -a) + 1024 * order((float) a, (float) b));
        doubles("truncate", rounds, (a, b) -> (int) a + 0.5 * (int) (b * 1024));
        longs("widen", rounds, (a, b) -> Double.doubleToLongBits((int) a) ^ Double.doubleToLongBits((int) b >> 9));
        longs("quotient", rounds, (a, b) -> b == 0 ? 0 : a / b);
        longs("remainder", rounds, (a, b) -> b == 0 ? 0 : a % b);
        longs("constant", rounds, (a, b) -> a / 3 + b % 10 + a % 1_000_000_007 + 5 * (b / 65_537) + 7 * (a / Integer.MAX_VALUE));
        longs("binary", rounds, (a, b) -> a / 2 + b % 2 + 3 * (a % 4096) + 5 * (b / (1 << 30)) + 7 * (a % (1 << 30)));
        longs("shift", rounds, (a, b) -> (a << b) + 3 * (a >> b) + 5 * (a >>> b) + (a << 33) + (b >> 32) + (b >>> 31));
        longs("compare", rounds, (a, b) -> Long.compare(a, b) + (a < b ? 4 : 0) + (a >= b + -7 ? 8 : 0) + (a == b ? 16 : 0));
        longs("halve", rounds, (a, b) -> (int) a / 2 + (int) a % 2 + (int) b / 8 + (int) b % 4096 + (int) a / (1 << 30));
        longs("count", rounds, (a, b) -> Integer.bitCount((int) a) + 64 * Integer.numberOfLeadingZeros((int) b)
                + 4096 * Integer.numberOfTrailingZeros((int) a) + 262_144 * Long.numberOfLeadingZeros(b));
    }
}
