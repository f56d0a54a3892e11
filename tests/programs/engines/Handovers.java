import java.lang.ref.Reference;
import java.lang.ref.WeakReference;

/** Places at which a frame passes between the engines, with values that only registers hold until then. */
public class Handovers {
    static volatile int shared;

    /** More arguments than registers carry, and then more than a stack is sure to have room for. */
    static long dozen(int a, long b, int c, long d, int e, long f, Object g, int h, int depth) {
        return depth == 0 ? a + b + c + d + e + f + g.hashCode() + h : dozen(h, f, a, b, c, d, g, e, depth - 1) * 3 + a;
    }

    static long score(long a, long b, long c, long d, long e, long f, long g, long h, long i, long j, int depth) {
        return depth == 0 ? a - b + c - d + e - f + g - h + i - j : score(j, a, b, c, d, e, f, g, h, i + 1, depth - 1) ^ a;
    }

    /** More live values than registers, around a handler that needs them all. */
    static long crowded(int[] values, int rounds) {
        long a = 1, b = 2, c = 3, d = 4, e = 5, f = 6, g = 7, h = 8, i = 9, j = 10, k = 11, l = 12;
        for (int round = 0; round < rounds; round++) {
            try {
                a += l; b ^= a; c -= b; d += c << 3; e ^= d; f += e >> 2;
                g += values[round % 11] / (round % 5);
                h ^= g; i += h * 3; j -= i; k ^= j >>> 5; l += k + shared;
            } catch (ArithmeticException | ArrayIndexOutOfBoundsException skipped) {
                l += a + b + c + d + e + f + g;
            }
        }
        return a + b + c + d + e + f + g + h + i + j + k + l;
    }

    /** Its short test is copied to both ends of the loop, which so has two entrances. */
    static int tangled(int x, int y) {
        int steps = 0;
        while (x > 0 || y > 0) {
            if (x > y) x -= 3; else y -= 2;
            steps += x ^ y;
        }
        return steps;
    }

    static int depth;

    /** A frame too large to go unchecked, with a handler around its first instruction. */
    static synchronized long overflow(long a, long b, long c, long d) {
        long e = a * b, f = b * c, g = c * d, h = d * a, i = e ^ g, j = f ^ h;
        depth++;
        return overflow(b, c, d, a + 1) + a + b + c + d + e + f + g + h + i + j;
    }

    static int choose(int key) {
        return switch (key) {
            case Integer.MIN_VALUE, -70_000, 4096 -> 1;
            case -3, -2, 0, 1, 3, 4, 5, 7 -> key * 5;
            case 2_000_000_000, 2_000_000_001, 2_000_000_002, 2_000_000_003, 2_000_000_005, 2_000_000_006 -> 2;
            case Integer.MAX_VALUE -> 3;
            default -> 4;
        };
    }

    static boolean survivesUntilItsFence() {
        Object kept = new int[3];
        WeakReference<Object> watcher = new WeakReference<>(kept);
        for (int i = 0; i < 3; i++) System.gc();
        boolean survives = watcher.get() != null;
        Reference.reachabilityFence(kept);
        return survives;
    }

    public static void main(String[] args) {
        System.out.println(dozen(1, 2, 3, 4, 5, 6, "seven", 8, 300) + " " + score(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 301));
        System.out.println(crowded(new int[] {3, 1, 4, 1, 5, 9, 2, 6, 5}, 2000) + " " + tangled(90_000, 70_001));
        int chosen = 0;
        for (int base : new int[] {Integer.MIN_VALUE, -70_000, 0, 4096, 2_000_000_000}) {
            for (int key = -8; key < 9; key++) chosen = chosen * 7 + choose(base + key);
        }
        System.out.println(chosen + " " + survivesUntilItsFence());
        try {
            overflow(1, 2, 3, 4);
        } catch (StackOverflowError overflow) {
            System.out.println(overflow.getStackTrace()[5].getMethodName() + " " + (depth > 1000) + " " + Thread.holdsLock(Handovers.class));
        }
    }
}
