// A timeout that a slow pool misses.
// finds: 120 TimeoutException
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

class ShortTimeout {
    static void run(boolean mended) throws Exception {
        ExecutorService pool = Executors.newSingleThreadExecutor();
        try {
            pool.submit(() -> 42).get(mended ? 30_000 : 200, TimeUnit.MILLISECONDS);
        } finally {
            pool.shutdown();
        }
    }
}
