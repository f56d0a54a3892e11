// The latch opens before the result is there, and the program says so by its status.
// finds: 120 status 3
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;

class EarlyCountDown {
    static void run(boolean mended) throws Exception {
        CountDownLatch done = new CountDownLatch(1);
        Queue<Integer> results = new ConcurrentLinkedQueue<>();
        new Thread(() -> {
            if (!mended) {
                done.countDown();
            }
            results.add(1);
            done.countDown();
        }).start();
        done.await();
        System.exit(results.isEmpty() ? 3 : 0);
    }
}
