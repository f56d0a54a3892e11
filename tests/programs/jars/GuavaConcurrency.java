// jars: guava
import com.google.common.base.Stopwatch;
import com.google.common.cache.*;
import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.MapMaker;
import com.google.common.collect.Multiset;
import com.google.common.util.concurrent.*;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;

public class GuavaConcurrency {
    public static void main(String[] args) throws Exception {
        Stopwatch watch = Stopwatch.createStarted();
        ListeningExecutorService pool = MoreExecutors.listeningDecorator(
                Executors.newFixedThreadPool(3, new ThreadFactoryBuilder().setNameFormat("pool-%d").build()));
        LoadingCache<Integer, Long> cubes =
                CacheBuilder.newBuilder().recordStats().build(CacheLoader.from(n -> (long) n * n * n));
        Multiset<Integer> seen = ConcurrentHashMultiset.create();
        AtomicLongMap<Boolean> parities = AtomicLongMap.create();
        AtomicDouble total = new AtomicDouble();
        Striped<Lock> locks = Striped.lock(2);
        int[] guarded = new int[1];
        List<ListenableFuture<Long>> futures = new ArrayList<>();
        for (int i = 0; i < 12; i++) {
            int n = i % 5;
            futures.add(pool.submit(() -> {
                seen.add(n);
                parities.incrementAndGet(n % 2 == 0);
                total.addAndGet(n / 4.0);
                locks.get("key").lock();
                guarded[0]++;
                locks.get("key").unlock();
                return cubes.get(n);
            }));
        }
        System.out.println(Futures.transform(Futures.allAsList(futures), List::toString, pool).get());
        System.out.println(seen.count(1) + " " + parities.get(true) + " " + total + " " + guarded[0] + " "
                + cubes.stats().loadCount() + " " + cubes.stats().requestCount());

        SettableFuture<String> failing = SettableFuture.create();
        ListenableFuture<String> rescued =
                FluentFuture.from(failing).catching(IllegalStateException.class, Throwable::getMessage, pool);
        failing.setException(new IllegalStateException("rescued"));
        System.out.println(Futures.getUnchecked(rescued));
        try {
            failing.get(1, TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            System.out.println(e.getMessage());
        }

        Cache<Integer, String> recent = CacheBuilder.from("maximumSize=2,concurrencyLevel=1,expireAfterWrite=1h")
                .<Integer, String>removalListener(gone -> System.out.println(gone + " " + gone.getCause())).build();
        for (int key = 0; key < 4; key++) {
            recent.put(key, "v" + key);
        }
        Map<Object, String> weak = new MapMaker().weakKeys().makeMap();
        weak.put(pool, "pool");
        Service service = new AbstractIdleService() {
            @Override protected void startUp() { System.out.println("up"); }
            @Override protected void shutDown() { System.out.println("down"); }
        };
        service.startAsync().awaitRunning();
        service.stopAsync().awaitTerminated();
        System.out.println(weak.get(pool) + " " + RateLimiter.create(1).tryAcquire() + " " + watch.stop().isRunning()
                + " " + MoreExecutors.shutdownAndAwaitTermination(pool, 10, TimeUnit.SECONDS));
    }
}
