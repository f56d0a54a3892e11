// What a ForkJoinPool promises: stealing, joins in any order, blocking, quiescence, limits and termination.
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;

public class ForkJoinPromises {
    static final ForkJoinPool.ForkJoinWorkerThreadFactory FACTORY = ForkJoinPool.defaultForkJoinWorkerThreadFactory;

    public static void main(String[] args) throws Exception {
        forksRunWhileTheForkerWaits();
        joinsInAnyOrder();
        manySubmitters();
        oneCompleterOfMany();
        queueOrder(false);
        queueOrder(true);
        blockersGetSpares();
        sparesAreLimited();
        failures();
        orderlyShutdown();
        abruptShutdown();
        idleWorkersLeave();
    }

    static void end(ForkJoinPool pool) throws InterruptedException {
        pool.shutdown();
        if (!pool.awaitTermination(1, TimeUnit.HOURS) || pool.getPoolSize() != 0) {
            throw new AssertionError(pool);
        }
    }

    static String outcome(Callable<?> action) {
        try {
            return String.valueOf(action.call());
        } catch (ExecutionException e) {
            return "failed with " + e.getCause().getClass().getSimpleName();
        } catch (Exception e) {
            return e.getClass().getSimpleName();
        }
    }

    static void forksRunWhileTheForkerWaits() throws Exception {
        ForkJoinPool pool = new ForkJoinPool(6);
        for (int round = 0; round < 3; round++) {
            CyclicBarrier everyone = new CyclicBarrier(6);
            Set<Integer> indices = new ConcurrentSkipListSet<>();
            Callable<Integer> meet = () -> {
                indices.add(((ForkJoinWorkerThread) Thread.currentThread()).getPoolIndex());
                return everyone.await();
            };
            pool.submit(() -> {
                for (int i = 0; i < 5; i++) {
                    ForkJoinTask.adapt(meet).fork();
                }
                return meet.call();
            }).get();
            System.out.println("met on " + indices.size() + " workers");
        }
        end(pool);
    }

    static void joinsInAnyOrder() throws Exception {
        ForkJoinPool pool = new ForkJoinPool(5);
        int[] runs = new int[150];
        for (int stride : new int[] {1, 149, 7}) {
            int sum = pool.submit(() -> {
                List<ForkJoinTask<Integer>> tasks = new ArrayList<>();
                for (int i = 0; i < runs.length; i++) {
                    int item = i;
                    tasks.add(ForkJoinTask.adapt(() -> item * ++runs[item]).fork());
                }
                int total = 0;
                for (int i = 0; i < runs.length; i++) {
                    total += tasks.get(i * stride % runs.length).join();
                }
                return total;
            }).get();
            System.out.println("stride " + stride + " sums to " + sum);
        }
        end(pool);
    }

    static void manySubmitters() throws Exception {
        ForkJoinPool pool = new ForkJoinPool(5);
        AtomicInteger sum = new AtomicInteger();
        Thread[] submitters = new Thread[6];
        for (int i = 0; i < submitters.length; i++) {
            submitters[i] = new Thread(() -> {
                for (int item = 1; item <= 40; item++) {
                    int amount = item;
                    pool.execute(() -> sum.addAndGet(amount));
                }
            });
            submitters[i].start();
        }
        for (Thread submitter : submitters) {
            submitter.join();
        }
        System.out.println("quiescent " + pool.awaitQuiescence(1, TimeUnit.HOURS) + " with " + sum);
        end(pool);
    }

    @SuppressWarnings("serial")
    static final class Fan extends CountedCompleter<Void> {
        final int[] cells;
        final int index;

        Fan(Fan parent, int[] cells, int index) {
            super(parent);
            this.cells = cells;
            this.index = index;
        }

        @Override
        public void compute() {
            for (int i = 1; index == 0 && i < cells.length; i++) {
                addToPendingCount(1);
                new Fan(this, cells, i).fork();
            }
            cells[index] += index;
            tryComplete();
        }
    }

    static void oneCompleterOfMany() {
        int[] cells = new int[100];
        new Fan(null, cells, 0).invoke();
        System.out.println("completed " + Arrays.stream(cells).sum());
    }

    static void queueOrder(boolean async) throws Exception {
        ForkJoinPool pool = new ForkJoinPool(1, FACTORY, null, async);
        StringBuilder order = new StringBuilder();
        pool.submit(() -> {
            for (char name : "abcd".toCharArray()) {
                ForkJoinTask.adapt(() -> order.append(name)).fork();
            }
            boolean unforked = ForkJoinTask.adapt(() -> order.append('!')).fork().tryUnfork();
            System.out.println("unforked " + unforked + ", queued " + pool.getQueuedTaskCount());
            ForkJoinTask.helpQuiesce();
        }).get();
        System.out.println("async " + pool.getAsyncMode() + " runs " + order);
        end(pool);
    }

    static void blockersGetSpares() throws Exception {
        ForkJoinPool pool = new ForkJoinPool(2);
        Phaser everyone = new Phaser(7);
        int phases = 0;
        List<Callable<Integer>> arrivals = Collections.nCopies(7, everyone::arriveAndAwaitAdvance);
        for (Future<Integer> arrival : pool.invokeAll(arrivals)) {
            phases += arrival.get();
        }
        System.out.println(phases + " tasks met in a pool of " + pool.getParallelism());
        end(pool);
    }

    static void sparesAreLimited() throws Exception {
        for (boolean saturates : new boolean[] {false, true}) {
            ForkJoinPool pool =
                    new ForkJoinPool(1, FACTORY, null, false, 1, 1, 1, full -> saturates, 1, TimeUnit.MINUTES);
            Future<String> blocked = pool.submit(() -> {
                ForkJoinPool.managedBlock(new ForkJoinPool.ManagedBlocker() {
                    @Override
                    public boolean block() {
                        return true;
                    }

                    @Override
                    public boolean isReleasable() {
                        return false;
                    }
                });
                return "blocked";
            });
            System.out.println("saturates " + saturates + ": " + outcome(blocked::get));
            end(pool);
        }
    }

    static void failures() throws Exception {
        BlockingQueue<String> handled = new LinkedBlockingQueue<>();
        ForkJoinPool pool = new ForkJoinPool(2, FACTORY, (thread, thrown) -> handled.add(thrown.getMessage()), false);
        Callable<String> failing = () -> {
            throw new IllegalStateException("broken");
        };
        pool.execute(() -> ForkJoinTask.adapt(failing).invoke());
        System.out.println("the handler saw " + handled.take());
        System.out.println(outcome(pool.submit(failing)::get));
        System.out.println(outcome(() -> pool.invokeAny(List.of(failing, failing))));
        System.out.println(outcome(() -> pool.invokeAny(List.of(failing, () -> "survivor"))));

        ForkJoinTask<?> neverRun = ForkJoinTask.adapt(() -> {});
        System.out.println(outcome(() -> neverRun.get(1, TimeUnit.MILLISECONDS)));
        Thread.currentThread().interrupt();
        System.out.println(outcome(neverRun::get));
        Future<String> joiner = pool.submit(() -> outcome(neverRun::join));
        neverRun.cancel(false);
        System.out.println(joiner.get());
        end(pool);
    }

    static void orderlyShutdown() throws Exception {
        ForkJoinPool pool = new ForkJoinPool(1);
        CountDownLatch started = new CountDownLatch(1);
        Semaphore gate = new Semaphore(0);
        pool.execute(() -> {
            started.countDown();
            gate.acquireUninterruptibly();
        });
        started.await();
        Future<String> queued = pool.submit(() -> "still ran");
        pool.shutdown();
        System.out.println(outcome(() -> pool.submit(() -> 0)) + ", submissions " + pool.getQueuedSubmissionCount()
                + ", active " + pool.getActiveThreadCount() + ", quiescent " + pool.isQuiescent()
                + ", terminated " + pool.awaitTermination(1, TimeUnit.MILLISECONDS));
        gate.release();
        end(pool);
        System.out.println(queued.get());
    }

    static void abruptShutdown() throws Exception {
        ForkJoinPool pool = new ForkJoinPool(1);
        CountDownLatch started = new CountDownLatch(1);
        Future<String> running = pool.submit(() -> outcome(() -> {
            started.countDown();
            return new SynchronousQueue<>().take();
        }));
        started.await();
        Future<String> queued = pool.submit(() -> "ran");
        pool.shutdownNow();
        end(pool);
        System.out.println(running.get() + ", " + outcome(queued::get));
    }

    static void idleWorkersLeave() throws Exception {
        Semaphore left = new Semaphore(0);
        ForkJoinPool pool = new ForkJoinPool(1, owner -> new ForkJoinWorkerThread(owner) {
            @Override
            protected void onTermination(Throwable exception) {
                left.release();
            }
        }, null, false, 0, 1, 1, null, 30, TimeUnit.MILLISECONDS);
        for (int round = 0; round < 2; round++) {
            System.out.println(pool.submit(() -> "a worker came").get());
            left.acquire();
        }
        end(pool);
    }
}
