// hotspot: no
import java.util.concurrent.*;

/** A task is queued, and the pool shut down, while its only worker is being made. The JDK's pool never runs it. */
public class ShutdownWhileGrowing {
    public static void main(String[] args) throws Exception {
        CountDownLatch making = new CountDownLatch(1);
        Semaphore proceed = new Semaphore(0);
        ExecutorService pool = Executors.newFixedThreadPool(1, worker -> {
            making.countDown();
            proceed.acquireUninterruptibly();
            return new Thread(worker);
        });
        FutureTask<Object> first = new FutureTask<>(() -> pool.submit(() -> "refused"));
        new Thread(first).start();
        making.await();
        Future<String> queued = pool.submit(() -> "the queued task ran");
        pool.shutdown();
        proceed.release(2);
        System.out.println(queued.get(2, TimeUnit.SECONDS) + " " + pool.awaitTermination(2, TimeUnit.SECONDS));
    }
}
