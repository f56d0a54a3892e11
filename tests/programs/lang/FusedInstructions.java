// A case for every instruction that only the optimiser emits, run on corner values and on objects that are null, at
// home and on another core. `tools/cli/tests/compiler` fails if an instruction has no case here.
import java.util.List;

public class FusedInstructions {
    interface Ints { long run(int a, int b, int c); }
    interface Longs { long run(long a, long b, long c); }
    interface Doubles { double run(double a, double b, double c); }
    interface Memory { double run(Holder h, int[] ints, double[] doubles, byte[] bytes, int i); }

    static class Holder {
        boolean flag;
        byte small;
        short medium;
        char letter;
        int count;
        Object next;
    }

    static final class Special extends Holder {}

    static final int[] INTS = {0, 1, -1, 7, -200, 0x1234_5678, Integer.MIN_VALUE, Integer.MAX_VALUE};
    static final long[] LONGS = {0, -1, 33, 0xffff_ffffL, 0x1234_5678_9abc_def0L, Long.MIN_VALUE, Long.MAX_VALUE};
    static final double[] DOUBLES = {0.0, -0.0, 0.1, 10.0, -1.0, 1e308, Double.NEGATIVE_INFINITY, Double.NaN};

    static final List<Ints> ON_INTS = List.of(
            (a, b, c) -> a + 40_000,
            (a, b, c) -> 9 - a,
            (a, b, c) -> a * -77,
            (a, b, c) -> a / -3,
            (a, b, c) -> a % 10,
            (a, b, c) -> a & 0xff00ff,
            (a, b, c) -> a | -256,
            (a, b, c) -> a ^ 0x55,
            (a, b, c) -> a << 35,
            (a, b, c) -> a >> 7,
            (a, b, c) -> a >>> 7,
            (a, b, c) -> (short) a + (byte) b - -c,
            (a, b, c) -> Integer.bitCount(a) ^ Integer.numberOfLeadingZeros(b) ^ Integer.numberOfTrailingZeros(c),
            (a, b, c) -> a + b + c,
            (a, b, c) -> a + b - 5,
            (a, b, c) -> c + (a - 5),
            (a, b, c) -> c & a - 1,
            (a, b, c) -> c + a * b,
            (a, b, c) -> a * 31 + c,
            (a, b, c) -> a << 8 | c,
            (a, b, c) -> c ^ a << 13,
            (a, b, c) -> c ^ a >>> 17,
            (a, b, c) -> a >> 28 & 0xff,
            (a, b, c) -> a >>> 28 & -2,
            (a, b, c) -> a & 0x8000_ffff_ffffL,
            (a, b, c) -> a == 7 ? b : c,
            (a, b, c) -> a != 7 ? b : c,
            (a, b, c) -> a <= 7 ? b : c,
            (a, b, c) -> a >= 7 ? b : c,
            (a, b, c) -> a == 0 ? b : c,
            (a, b, c) -> a != 0 ? b : c,
            (a, b, c) -> (a & 6) == 0 ? b : c,
            (a, b, c) -> (a & 6) != 0 ? b : c,
            (a, b, c) -> { do b *= 3; while (--a > 0 && a < 9); return b; },
            (a, b, c) -> { for (int i = a & 3; i < (c & 7); i += 2) b = b * 3 - i; return b; },
            (a, b, c) -> { for (int i = a & 3; i <= (c & 7); i++) b = b * 3 - i; return b; },
            (a, b, c) -> { for (int i = a & 7; i > (c & 3); i--) b = b * 3 - i; return b; },
            (a, b, c) -> { for (int i = a & 7; i >= (c & 3); i -= 2) b = b * 3 - i; return b; },
            (a, b, c) -> { for (int i = a & 3; i < 90_000; i += 40_000) b = b * 3 - i; return b; },
            (a, b, c) -> { for (int i = a & 7; i >= 0; i--) b = b * 3 - i; return b; },
            (a, b, c) -> switch (a) { case -200 -> b; case 7 -> c; case 0x1234_5678 -> 3; default -> 4; },
            (a, b, c) -> (long) (float) a,
            (a, b, c) -> constant(a),
            (a, b, c) -> sign(a));

    static final List<Longs> ON_LONGS = List.of(
            (a, b, c) -> a / 10 ^ b % 7,
            (a, b, c) -> a - 5,
            (a, b, c) -> a * -77,
            (a, b, c) -> a & 0x8000_0001_ffff_0000L,
            (a, b, c) -> a << 35,
            (a, b, c) -> a >> 35,
            (a, b, c) -> a >>> 67,
            (a, b, c) -> -a >> b | a >>> c,
            (a, b, c) -> c + (int) a,
            (a, b, c) -> a * b + c,
            (a, b, c) -> a * 31 + c,
            (a, b, c) -> c ^ a << 21,
            (a, b, c) -> c ^ a >>> 35,
            (a, b, c) -> a == b ? a : c,
            (a, b, c) -> a != b ? a : c,
            (a, b, c) -> a < b ? a : c,
            (a, b, c) -> a <= b ? a : c,
            (a, b, c) -> { for (int i = 0; i < 3; i++) { long saved = a; a = b; b = c; c = saved; } return a - b; },
            (a, b, c) -> (long) ((float) a + (double) b + (float) (int) c));

    static final List<Doubles> ON_DOUBLES = List.of(
            (a, b, c) -> a + b + c,
            (a, b, c) -> a * b + c,
            (a, b, c) -> c - a * b,
            (a, b, c) -> a * b - c,
            (a, b, c) -> -a / 8 + Math.sqrt(b) % c,
            (a, b, c) -> ((float) a - (float) b) * -(float) c % ((float) a / 3) + (int) (float) b,
            (a, b, c) -> a < b ? 1 : c,
            (a, b, c) -> a <= b ? 1 : c,
            (a, b, c) -> a > b ? 1 : c,
            (a, b, c) -> a >= b ? 1 : c,
            (a, b, c) -> !(a < b) ? 1 : c,
            (a, b, c) -> !(a <= b) ? 1 : c,
            (a, b, c) -> !(a > b) ? 1 : c,
            (a, b, c) -> !(a >= b) ? 1 : c);

    static final List<Memory> ON_MEMORY = List.of(
            (h, ints, doubles, bytes, i) -> ints[i - 1],
            (h, ints, doubles, bytes, i) -> doubles[i + 1],
            (h, ints, doubles, bytes, i) -> ints[2],
            (h, ints, doubles, bytes, i) -> doubles[2],
            (h, ints, doubles, bytes, i) -> bytes[i] & 0x1ff,
            (h, ints, doubles, bytes, i) -> i + ints[i],
            (h, ints, doubles, bytes, i) -> 0.5 + doubles[i],
            (h, ints, doubles, bytes, i) -> 0.5 * doubles[i],
            (h, ints, doubles, bytes, i) -> h.flag ? i : -1,
            (h, ints, doubles, bytes, i) -> !h.flag ? i : -1,
            (h, ints, doubles, bytes, i) -> h.next == null ? i : -1,
            (h, ints, doubles, bytes, i) -> h.next != null ? i : -1,
            (h, ints, doubles, bytes, i) -> h instanceof Special ? i : -1,
            (h, ints, doubles, bytes, i) -> !(h instanceof Special) ? i : -1,
            (h, ints, doubles, bytes, i) -> h.count += 3,
            (h, ints, doubles, bytes, i) -> h.small = -3,
            (h, ints, doubles, bytes, i) -> h.count = -70_000,
            (h, ints, doubles, bytes, i) -> h.small + h.medium++ + h.letter-- + h.count,
            (h, ints, doubles, bytes, i) -> { h.next = null; return i; },
            (h, ints, doubles, bytes, i) -> { short[] shorts = {(short) i}; return shorts[i & 1]; });

    static long hash;

    /** Synchronized, so that it stays a method of its own. */
    static synchronized int sign(int value) {
        return value < 0 ? -1 : 1;
    }

    static int constant(int value) {
        try {
            return 100 / value;
        } catch (ArithmeticException e) {
            return 77;
        }
    }

    static void mix(long value) {
        hash = (hash ^ value) * 0x100_0000_01b3L + (hash >>> 40);
    }

    static void report(String kind, int number) {
        System.out.println(kind + " " + number + " " + hash);
        hash = 0;
    }

    static Runnable onNewObjects(String kind) {
        Holder[] holders = {null, new Holder(), new Special()};
        holders[2].flag = true;
        holders[2].next = holders;
        int[][] ints = {null, {1, 2}, INTS.clone()};
        double[][] doubles = {null, {1, 2}, DOUBLES.clone()};
        byte[][] bytes = {null, {}, {1, -2, 3, -128}};
        return () -> {
            for (Memory test : ON_MEMORY) {
                for (int set = 0; set < holders.length; set++) {
                    for (int i : INTS) {
                        try {
                            mix(Double.doubleToLongBits(test.run(holders[set], ints[set], doubles[set], bytes[set], i)));
                        } catch (NullPointerException e) {
                            mix(e.getStackTrace()[0].getLineNumber());
                        } catch (ArrayIndexOutOfBoundsException e) {
                            mix(e.getMessage().hashCode());
                        }
                    }
                }
                report(kind, ON_MEMORY.indexOf(test));
            }
        };
    }

    public static void main(String[] args) throws InterruptedException {
        for (Ints test : ON_INTS) {
            for (int a : INTS) for (int b : new int[] {3, -1 << 30}) for (int c : INTS) mix(test.run(a, b, c));
            report("ints", ON_INTS.indexOf(test));
        }
        for (Longs test : ON_LONGS) {
            for (long a : LONGS) for (long b : LONGS) for (long c : LONGS) mix(test.run(a, b, c));
            report("longs", ON_LONGS.indexOf(test));
        }
        for (Doubles test : ON_DOUBLES) {
            for (double a : DOUBLES) {
                for (double b : DOUBLES) for (double c : DOUBLES) mix(Double.doubleToLongBits(test.run(a, b, c)));
            }
            report("doubles", ON_DOUBLES.indexOf(test));
        }
        onNewObjects("home").run();
        Thread elsewhere = new Thread(onNewObjects("remote"));
        elsewhere.start();
        elsewhere.join();
    }
}
