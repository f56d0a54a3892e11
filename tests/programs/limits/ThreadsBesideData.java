// cores: 8
// board: host
// stress: no
import java.util.*;
import java.util.concurrent.CountDownLatch;
/** Main keeps about 16 MB of small objects, then starts 5,000 threads that wait. */
public class ThreadsBesideData {
    public static void main(String[] args) throws Exception {
        int data = args.length > 0 ? Integer.parseInt(args[0]) : 200_000, n = args.length > 1 ? Integer.parseInt(args[1]) : 5000;
        List<int[]> rows = new ArrayList<>();
        for (int i = 0; i < data; i++) rows.add(new int[16]);
        CountDownLatch go = new CountDownLatch(1);
        List<Thread> threads = new ArrayList<>();
        try {
            for (int i = 0; i < n; i++) {
                Thread t = new Thread(() -> { try { go.await(); } catch (InterruptedException e) { } });
                t.start();
                threads.add(t);
            }
        } catch (OutOfMemoryError e) {
            System.out.println(e + ", with " + (Runtime.getRuntime().freeMemory() >> 20) + " MB free");
        }
        go.countDown();
        for (Thread t : threads) t.join();
        System.out.println(threads.size() + " threads, " + rows.size() + " rows");
    }
}
