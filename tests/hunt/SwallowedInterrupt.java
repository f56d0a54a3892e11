// An interrupt that comes during the sleep is lost.
// finds: 123 Thread.interrupt
import java.util.concurrent.CountDownLatch;

class SwallowedInterrupt {
    static void run(boolean mended) throws Exception {
        Thread worker = new Thread(() -> {
            try {
                Thread.sleep(10);
            } catch (InterruptedException e) {
                if (mended) {
                    Thread.currentThread().interrupt();
                }
            }
            try {
                new CountDownLatch(1).await();
            } catch (InterruptedException expected) {
                return;
            }
        });
        worker.start();
        worker.interrupt();
        worker.join();
    }
}
