import java.util.Random;

/**
 * Four threads for each worker, of one to ten units of work, against the ideal of an even share.
 * Arguments: loop iterations in a unit, the seed that deals the work.
 */
public class UnequalThreads {
    static int sink;

    public static void main(String[] args) throws InterruptedException {
        int unit = Integer.parseInt(args[0]);
        Random random = new Random(Long.parseLong(args[1]));
        int workers = Runtime.getRuntime().availableProcessors();
        Thread[] threads = new Thread[4 * workers];
        long units = 0;
        for (int i = 0; i < threads.length; i++) {
            int own = 1 + random.nextInt(10);
            units += own;
            threads[i] = new Thread(() -> work(own * unit));
        }

        long start = System.nanoTime();
        work(unit);
        long ideal = (System.nanoTime() - start) * units / workers;

        start = System.nanoTime();
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
        System.out.println("time " + (System.nanoTime() - start));
        System.out.println("ideal " + ideal);
    }

    static void work(int iterations) {
        int state = 1;
        for (int i = 0; i < iterations; i++) state = state * 31 + i;
        sink = state;
    }
}
