// cores: 512
// options: --managers 1 --memory 1M
// stress: no
// Every worker asks the one manager at the same moment, far more than its mailbox holds, and nothing is lost.
import java.util.concurrent.atomic.AtomicInteger;

public class Flood {
    static final AtomicInteger atomic = new AtomicInteger();
    static volatile boolean go;
    static int locked;

    public static void main(String[] args) throws InterruptedException {
        Thread[] threads = new Thread[510];
        for (int i = 0; i < threads.length; i++) {
            threads[i] = new Thread(() -> {
                while (!go) {
                    Thread.onSpinWait();
                }
                for (int round = 0; round < 3; round++) {
                    atomic.incrementAndGet();
                    synchronized (Flood.class) {
                        locked++;
                    }
                }
            });
            threads[i].start();
        }
        go = true;
        for (Thread thread : threads) {
            thread.join();
        }
        System.out.println(atomic + " " + locked);
    }
}
