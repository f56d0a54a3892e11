// board: host
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;

/** The common pool takes its thread factory from a documented system property. */
public class CommonPoolFactory {
    public static class Maker implements ForkJoinPool.ForkJoinWorkerThreadFactory {
        public ForkJoinWorkerThread newThread(ForkJoinPool pool) {
            ForkJoinWorkerThread thread = new ForkJoinWorkerThread(pool) {};
            thread.setName("mine");
            return thread;
        }
    }

    public static void main(String[] args) throws Exception {
        System.setProperty("java.util.concurrent.ForkJoinPool.common.threadFactory", Maker.class.getName());
        CountDownLatch ran = new CountDownLatch(1);
        ForkJoinPool.commonPool().execute(() -> {
            System.out.println(Thread.currentThread().getName());
            ran.countDown();
        });
        ran.await();
    }
}
