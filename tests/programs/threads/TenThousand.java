// cores: 16
// Ten thousand threads are started and joined, a few hundred at a time, and none is lost.
import java.util.concurrent.atomic.AtomicLong;

public class TenThousand {
    public static void main(String[] args) throws InterruptedException {
        AtomicLong sum = new AtomicLong();
        Thread[] threads = new Thread[10_000];
        for (int i = 0; i < threads.length; i++) {
            int id = i;
            threads[i] = new Thread(() -> sum.addAndGet(id));
            threads[i].start();
            if (i >= 300) {
                threads[i - 300].join();
            }
        }
        int ended = 0;
        for (Thread thread : threads) {
            thread.join();
            ended += thread.getState() == Thread.State.TERMINATED ? 1 : 0;
        }
        System.out.println(ended + " threads, sum " + sum);
    }
}
