import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * The work to which the ulx3s machine is fitted: each kind leans on another part of the RTL. It prints the mean
 * nanoseconds of each kind. The argument is the number of threads that do it at once.
 */
public class Calibration {
    static final String[] KINDS = {"mix", "long", "sort", "stride", "calls", "text", "root", "fetch", "lock"};
    /** The threads start each kind together, at a multiple of this, so that how they overlap is not left to chance. */
    static final long PERIOD = 1_000_000;

    static int depth(int n) {
        return n < 2 ? n : depth(n - 1) + depth(n - 2);
    }

    static long work(int kind, int[] shared) {
        long sum = 0;
        switch (kind) {
            case 0 -> {
                int x = 1;
                for (int i = 1; i < 150; i++) x = (x * 31 + (x >>> 7)) % 10_007 + i;
                sum = x;
            }
            case 1 -> {
                for (long i = 1; i < 80; i++) sum = sum * 6_364_136_223_846_793_005L + (sum >>> 29) / i + i;
            }
            case 2 -> {
                int[] cells = new int[24];
                for (int i = 0; i < cells.length; i++) cells[i] = i * 7919 % 101;
                Arrays.sort(cells);
                sum = cells[3];
            }
            case 3 -> {
                int[] cells = new int[3000];
                for (int i = 0; i < 100; i++) sum += cells[i * 1031 % cells.length]++;
            }
            case 4 -> sum = depth(9);
            case 5 -> {
                List<String> words = new ArrayList<>();
                for (int i = 0; i < 4; i++) words.add(Integer.toHexString(i * 40_503).toUpperCase());
                sum = String.join(",", new ArrayDeque<>(words)).hashCode();
            }
            case 6 -> {
                for (int i = 1; i < 5; i++) sum += (long) (Math.exp(i * 0.37) * Math.sqrt(i) + 1.5f * i);
            }
            case 7 -> {
                for (int i = 0; i < shared.length; i += 64) sum += shared[i];
            }
            default -> {
                for (int i = 0; i < 3; i++) {
                    synchronized (shared) {
                        sum += shared[0]++;
                    }
                }
            }
        }
        return sum;
    }

    static void measure(long[] times, int[] shared, long begin) {
        for (int kind = 0; kind < KINDS.length - 2; kind++) work(kind, shared);
        for (int kind = 0; kind < KINDS.length; kind++) {
            LockSupport.parkNanos(begin + kind * PERIOD - System.nanoTime());
            long start = System.nanoTime();
            work(kind, shared);
            times[kind] = System.nanoTime() - start;
        }
    }

    public static void main(String[] args) throws InterruptedException {
        int count = Integer.parseInt(args[0]);
        long[][] times = new long[count][KINDS.length];
        int[] shared = new int[2048];
        // Initialises the classes, which the threads would otherwise wait for.
        for (int kind = 0; kind < KINDS.length; kind++) work(kind, shared);
        long begin = System.nanoTime() + 2 * PERIOD;
        Thread[] threads = new Thread[count];
        for (int t = 0; t < count; t++) {
            long[] own = times[t];
            threads[t] = new Thread(() -> measure(own, shared, begin));
        }
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
        for (int kind = 0; kind < KINDS.length; kind++) {
            long sum = 0;
            for (long[] own : times) sum += own[kind];
            System.out.println(KINDS[kind] + " " + sum / count);
        }
    }
}
