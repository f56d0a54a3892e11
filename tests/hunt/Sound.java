import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.concurrent.locks.*;
import java.util.stream.IntStream;

/** Correct programs, in which no hunt may find anything. Each passes plain data by the means that it is named for. */
final class Sound {
    static int data;
    static int other;
    static volatile boolean flag;

    private Sound() {}

    static void run(String way) throws Exception {
        switch (way) {
            case "pool" -> pool(Executors.newFixedThreadPool(2));
            case "cached" -> pool(Executors.newCachedThreadPool());
            case "stealing" -> pool(new ForkJoinPool(2));
            case "scheduled" -> scheduled();
            case "futures" -> futures();
            case "stream" -> stream();
            case "queues" -> queues();
            case "locks" -> locks();
            case "barriers" -> barriers();
            case "map" -> map();
            case "spins" -> spins();
            case "clocks" -> clocks();
            case "busy" -> busy();
            case "garbage" -> garbage();
            case "files" -> files();
            default -> throw new IllegalArgumentException(way);
        }
    }

    static void pool(ExecutorService pool) throws Exception {
        int[] cells = new int[4];
        for (int i = 0; i < cells.length; i++) {
            int own = i;
            cells[own] = 1;
            pool.execute(() -> cells[own]++);
        }
        assert pool.submit(() -> ++data).get(5, TimeUnit.SECONDS) == data;
        pool.shutdown();
        assert pool.awaitTermination(5, TimeUnit.SECONDS);
        assert IntStream.of(cells).sum() == 8;
    }

    static void scheduled() throws Exception {
        ScheduledExecutorService pool = Executors.newScheduledThreadPool(2);
        CountDownLatch ticks = new CountDownLatch(4);
        pool.scheduleAtFixedRate(() -> {
            data++;
            ticks.countDown();
        }, 10, 100, TimeUnit.MILLISECONDS);
        Timer timer = new Timer();
        timer.schedule(new TimerTask() {
            @Override
            public void run() {
                ticks.countDown();
            }
        }, 50);
        assert ticks.await(5, TimeUnit.SECONDS);
        timer.cancel();
        pool.shutdownNow();
    }

    static void futures() throws Exception {
        CompletableFuture<Integer> first = CompletableFuture.supplyAsync(() -> ++data);
        CompletableFuture<Integer> second = CompletableFuture.supplyAsync(() -> ++other).thenApplyAsync(it -> it + other);
        assert first.thenCombine(second, Integer::sum).get(5, TimeUnit.SECONDS) == 3 && data + other == 2;
    }

    static void stream() {
        int[] squares = new int[16];
        IntStream.range(0, 16).parallel().forEach(i -> squares[i] = i * i);
        assert IntStream.of(squares).parallel().boxed().toList().get(15) == 225;
    }

    static void queues() throws Exception {
        for (BlockingQueue<int[]> queue : List.<BlockingQueue<int[]>>of(new ArrayBlockingQueue<>(1), new LinkedBlockingQueue<>(2),
                new SynchronousQueue<>(), new LinkedTransferQueue<>(), new LinkedBlockingDeque<>(1))) {
            int[][] parcels = new int[3][1];
            Together.run(() -> {
                for (int[] parcel : parcels) {
                    parcel[0] = 1;
                    queue.put(parcel);
                }
            }, () -> {
                assert queue.take()[0] == 1;
            }, () -> {
                for (int taken = 0; taken < 2; ) {
                    int[] parcel = queue.poll(10, TimeUnit.MILLISECONDS);
                    taken += parcel == null ? 0 : parcel[0];
                }
            });
        }
    }

    static void locks() throws Exception {
        ReadWriteLock shared = new ReentrantReadWriteLock();
        StampedLock stamped = new StampedLock();
        Semaphore permit = new Semaphore(1);
        int[] count = new int[1];
        Together.Task task = () -> {
            shared.writeLock().lock();
            data++;
            shared.writeLock().unlock();
            shared.readLock().lock();
            assert data > 0;
            shared.readLock().unlock();
            long stamp = stamped.tryOptimisticRead();
            int seen = other;
            assert !stamped.validate(stamp) || seen % 2 == 0;
            stamp = stamped.writeLock();
            other += 2;
            stamped.unlockWrite(stamp);
            while (!permit.tryAcquire(1, TimeUnit.MILLISECONDS)) {
                Thread.yield();
            }
            count[0]++;
            permit.release();
        };
        Together.run(task, task, task);
        assert data == 3 && other == 6 && count[0] == 3;
    }

    static void barriers() throws Exception {
        CyclicBarrier barrier = new CyclicBarrier(2, () -> other += data);
        Phaser phaser = new Phaser(2);
        Exchanger<Object> exchanger = new Exchanger<>();
        Together.run(() -> {
            data = 1;
            barrier.await();
            phaser.arriveAndAwaitAdvance();
            data++;
            exchanger.exchange(null);
        }, () -> {
            barrier.await(5, TimeUnit.SECONDS);
            data += other;
            phaser.arriveAndAwaitAdvance();
            exchanger.exchange(null);
            assert data == 3;
        });
    }

    static void map() throws Exception {
        Map<Integer, int[]> map = new ConcurrentHashMap<>(1);
        Map<Integer, Integer> sorted = new ConcurrentSkipListMap<>();
        LongAdder adder = new LongAdder();
        Together.Task task = () -> {
            for (int key = 0; key < 5; key++) {
                map.compute(key, (same, old) -> {
                    int[] cell = old == null ? new int[1] : old;
                    cell[0]++;
                    return cell;
                });
                sorted.merge(key, 1, Integer::sum);
                adder.increment();
            }
            assert new ArrayList<>(map.keySet()).size() == 5;
        };
        Together.run(task, task, task);
        assert map.values().stream().allMatch(cell -> cell[0] == 3) && sorted.get(4) == 3 && adder.sum() == 15;
    }

    static void spins() throws Exception {
        AtomicBoolean taken = new AtomicBoolean();
        ReentrantLock lock = new ReentrantLock();
        Together.Task task = () -> {
            while (taken.getAndSet(true)) {
                continue;
            }
            data++;
            taken.set(false);
            for (long turns = 0; !flag; turns++) {
                assert turns >= 0;
            }
        };
        Together.run(task, task, () -> {
            while (!lockedRead(lock)) {
                continue;
            }
            flag = true;
        }, () -> {
            while (!synchronizedRead()) {
                Thread.sleep(1);
            }
        }, () -> {
            Thread.sleep(20);
            lock.lock();
            synchronized (Sound.class) {
                other = 1;
            }
            lock.unlock();
        });
        assert data == 2;
    }

    static boolean lockedRead(Lock lock) {
        lock.lock();
        try {
            return other == 1;
        } finally {
            lock.unlock();
        }
    }

    static synchronized boolean synchronizedRead() {
        return other == 1;
    }

    static void clocks() throws Exception {
        long start = System.nanoTime();
        Together.run(() -> {
            while (System.nanoTime() - start < 20_000_000) {
                Thread.onSpinWait();
            }
        }, () -> {
            Thread.sleep(3000);
            assert System.nanoTime() - start >= 3_000_000_000L;
            flag = true;
        }, () -> {
            while (!flag) {
                continue;
            }
        });
        assert !new CountDownLatch(1).await(2, TimeUnit.SECONDS) && System.nanoTime() - start < 10_000_000_000L;
    }

    static void busy() throws Exception {
        AtomicLong work = new AtomicLong();
        ExecutorService pool = Executors.newSingleThreadExecutor();
        Future<?> worker = pool.submit(() -> {
            while (!flag) {
                work.incrementAndGet();
            }
        });
        Thread.sleep(100);
        flag = true;
        worker.get(5, TimeUnit.SECONDS);
        pool.shutdown();
    }

    static void garbage() throws Exception {
        AtomicReference<int[]> latest = new AtomicReference<>();
        Together.Task task = () -> {
            for (int i = 0; i < 40; i++) {
                int[] block = new int[50_000];
                latest.set(block);
                block[0] = i;
            }
            System.gc();
        };
        Together.run(task, task);
    }

    /** Every run must find the folder as it was: with {@code kept.txt}, and a link to that. */
    static void files() throws Exception {
        Path kept = Path.of("kept.txt");
        assert Files.readString(kept).equals("kept") && System.in.read() == 'A';
        Path made = Files.createDirectory(Path.of("made"));
        Together.run(() -> Files.writeString(Path.of("link"), "changed"), () -> Files.createFile(made.resolve("new")));
        assert Files.readString(kept).equals("changed");
        Files.move(kept, made.resolve("moved"));
        List<String> names = List.of(new java.io.File(".").list());
        assert names.contains("made") && names.contains("link") && !names.contains("kept.txt") : names;
        assert made.toFile().list().length == 2 && !made.toFile().delete();
        Files.delete(Files.createTempFile("sound", ".tmp"));
    }
}
