// since: 21
import java.time.Duration;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.concurrent.locks.*;

/** Builders, identity, locals, states, and each way in which a virtual thread waits and is woken. */
public class VirtualThreads {
    interface Action {
        void run() throws Exception;
    }

    static void attempt(String what, Action action) {
        try {
            action.run();
            System.out.println(what + ": returned");
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    static void awaitState(Thread thread, Thread.State state) throws InterruptedException {
        while (thread.getState() != state) {
            Thread.sleep(0, 20_000);
        }
    }

    static void identity() throws Exception {
        Thread.Builder builder = Thread.ofVirtual().name("v", 7);
        Thread thread = builder.unstarted(() -> {
            Thread child = new Thread(() -> {});
            System.out.println(child.isVirtual() + " " + child.isDaemon() + " " + child.getThreadGroup().getName());
        });
        thread.run();
        thread.setPriority(9);
        System.out.println(thread.getClass() + " " + thread.toString().replaceAll("#\\d+", "#") + " " + thread.isDaemon() + " "
                + thread.getPriority() + " " + thread.getThreadGroup() + " " + builder.factory().newThread(() -> {}).getName());
        attempt("daemon", () -> thread.setDaemon(false));
        attempt("early join", () -> thread.join(Duration.ZERO));
        thread.start();
        attempt("restart", () -> {
            thread.join();
            thread.start();
        });
        System.out.println(thread.join(Duration.ZERO) + " " + thread.getState() + " " + thread.getThreadGroup());
        Thread platform = Thread.ofPlatform().daemon().priority(3).stackSize(1 << 20).unstarted(() -> {});
        System.out.println(platform.toString().replaceAll("#\\d+", "#") + " " + platform.isDaemon() + " " + (platform.threadId() > thread.threadId()));
        Thread.ofVirtual().uncaughtExceptionHandler((t, e) -> System.out.println("[" + t.getName() + "] " + e)).start(() -> {
            throw new IllegalStateException("lost");
        }).join();
    }

    static void locals() throws Exception {
        InheritableThreadLocal<String> inherited = new InheritableThreadLocal<>();
        ThreadLocal<Integer> own = ThreadLocal.withInitial(() -> 1);
        inherited.set("parent's");
        own.set(2);
        for (boolean inherits : new boolean[] {true, false}) {
            Thread.ofVirtual().inheritInheritableThreadLocals(inherits).start(() -> System.out.println(inherited.get() + " " + own.get())).join();
        }
    }

    static void interruptions() throws Exception {
        Object monitor = new Object();
        Map<String, Action> waits = new LinkedHashMap<>();
        waits.put("sleep", () -> Thread.sleep(Duration.ofDays(1)));
        waits.put("park", () -> {
            while (!Thread.interrupted()) {
                LockSupport.park();
            }
        });
        waits.put("latch", () -> new CountDownLatch(1).await());
        waits.put("timed latch", () -> new CountDownLatch(1).await(1, TimeUnit.DAYS));
        waits.put("queue", () -> new LinkedBlockingQueue<>().take());
        waits.put("future", () -> new CompletableFuture<>().get());
        waits.put("wait", () -> {
            synchronized (monitor) {
                monitor.wait();
            }
        });
        for (var wait : waits.entrySet()) {
            Thread thread = Thread.startVirtualThread(() -> attempt(wait.getKey(), wait.getValue()));
            boolean isTimed = wait.getKey().equals("sleep") || wait.getKey().startsWith("timed");
            awaitState(thread, isTimed ? Thread.State.TIMED_WAITING : Thread.State.WAITING);
            boolean isSeen = Arrays.stream(thread.getStackTrace()).anyMatch(frame -> frame.getMethodName().equals("attempt"));
            System.out.println(isSeen + " " + Thread.getAllStackTraces().containsKey(thread) + " " + thread.join(Duration.ofNanos(1)));
            thread.interrupt();
            thread.join();
        }
    }

    /** Timeouts cross wake-ups, and a permit outlives a sleep. */
    static void races() throws Exception {
        Semaphore tokens = new Semaphore(0);
        ReentrantLock lock = new ReentrantLock();
        AtomicInteger early = new AtomicInteger();
        int[] count = {0};
        try (ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor()) {
            for (int i = 0; i < 24; i++) {
                long nanos = 3000 + i * 7919 % 50_000;
                executor.submit(() -> {
                    LockSupport.unpark(Thread.currentThread());
                    long start = System.nanoTime();
                    Thread.sleep(Duration.ofNanos(nanos));
                    early.addAndGet(System.nanoTime() - start < nanos ? 1 : 0);
                    LockSupport.park();
                    for (int round = 0; round < 4; round++) {
                        while (!tokens.tryAcquire(10 * nanos, TimeUnit.NANOSECONDS)) {
                            Thread.yield();
                        }
                        lock.lock();
                        count[0]++;
                        lock.unlock();
                        tokens.release();
                    }
                    return new CountDownLatch(1).await(nanos, TimeUnit.NANOSECONDS);
                });
            }
            tokens.release(3);
        }
        System.out.println(count[0] + " " + early);
    }

    static void executor() throws Exception {
        ExecutorService executor = Executors.newVirtualThreadPerTaskExecutor();
        List<Future<Integer>> futures = executor.invokeAll(List.of(() -> 1, () -> 1 / executor.hashCode() / 0));
        System.out.println(futures.get(0).resultNow() + " " + futures.get(1).state() + " " + executor.invokeAny(List.<Callable<Integer>>of(() -> 5)));
        Future<?> sleeper = executor.submit(() -> {
            Thread.sleep(Long.MAX_VALUE);
            return null;
        });
        executor.shutdownNow();
        System.out.println(executor.awaitTermination(1, TimeUnit.DAYS) + " " + sleeper.exceptionNow());
        attempt("late", () -> executor.execute(() -> {}));
    }

    public static void main(String[] args) throws Exception {
        identity();
        locals();
        interruptions();
        races();
        executor();
        // As a daemon, it does not keep the program alive.
        Thread.startVirtualThread(() -> attempt("for ever", () -> new CountDownLatch(1).await()));
    }
}
