// Both threads of a pool may be waiting for tasks that are behind them.
// finds: 123 Future
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

class StarvedPool {
    static void run(boolean mended) throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(mended ? 3 : 2);
        Future<Integer> first = pool.submit(() -> pool.submit(() -> 1).get());
        Future<Integer> second = pool.submit(() -> pool.submit(() -> 2).get());
        assert first.get() + second.get() == 3;
        pool.shutdown();
    }
}
