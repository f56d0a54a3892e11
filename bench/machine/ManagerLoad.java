/**
 * Each client takes a shared object's monitor that nobody else wants, works for a while, and starts again.
 * Arguments: clients, loop iterations of work, nanoseconds to measure for.
 */
public class ManagerLoad {
    /** Long enough for each client to be started and asleep. */
    static final long START_NANOS = 8_000;

    static int sink;

    public static void main(String[] args) throws InterruptedException {
        int clients = Integer.parseInt(args[0]);
        int work = Integer.parseInt(args[1]);
        long window = Long.parseLong(args[2]);
        long[] taken = new long[clients];
        long[] begin = new long[1];
        Thread[] threads = new Thread[clients];
        for (int i = 0; i < clients; i++) {
            int client = i;
            Object lock = new Object();
            // Clients begin spread over the first half of the warm-up, so that they are not in step.
            threads[i] = new Thread(() -> taken[client] = count(lock, work, begin[0], window, window * client / clients / 4));
        }
        begin[0] = System.nanoTime() + START_NANOS * (clients + 20);
        for (Thread thread : threads) thread.start();
        long total = 0;
        for (int i = 0; i < clients; i++) {
            threads[i].join();
            total += taken[i];
        }
        System.out.println("locks " + total);
    }

    static long count(Object lock, int work, long begin, long window, long delay) {
        while (System.nanoTime() < begin + delay) java.util.concurrent.locks.LockSupport.parkNanos(begin + delay - System.nanoTime());
        long opens = begin + window / 2;
        long taken = 0;
        int total = 0;
        while (true) {
            synchronized (lock) {
                total++;
            }
            long now = System.nanoTime();
            if (now >= opens + window) break;
            if (now >= opens) taken++;
            for (int i = 0; i < work; i++) total += i ^ work;
        }
        sink = total;
        return taken;
    }
}
