// options: --memory 1M
// cores: 16
// stress: no
// hotspot: no
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;

/** One manager of 1 MiB, which holds some 30,000 records, is asked for more in each way that needs one. */
public class FullManager {
    static final int PER_THREAD = 4000;
    static volatile Object published;
    static final CountDownLatch RELEASE = new CountDownLatch(1);

    /** Runs {@code then} holding {@code count} new monitors, which other threads can see if {@code shared}. */
    static void holding(int count, boolean shared, List<Object> held, Runnable then) {
        if (count == 0) {
            then.run();
            return;
        }
        Object monitor = new Object();
        if (shared) {
            published = monitor;
        } else {
            held.add(monitor);
        }
        synchronized (monitor) {
            holding(count - 1, shared, held, then);
        }
    }

    static void await(CountDownLatch latch) {
        try {
            latch.await();
        } catch (InterruptedException unexpected) {
            throw new AssertionError(unexpected);
        }
    }

    public static void main(String[] args) throws InterruptedException {
        List<Thread> holders = new ArrayList<>();
        for (int i = 0; i < 7; i++) {
            CountDownLatch done = new CountDownLatch(1);
            Thread holder = new Thread(() -> holding(PER_THREAD, true, null, () -> {
                done.countDown();
                await(RELEASE);
            }));
            holders.add(holder);
            holder.start();
            done.await();
        }
        System.out.println("held " + holders.size() * PER_THREAD);

        try {
            holding(2 * PER_THREAD, true, null, () -> System.out.println("room for too many"));
        } catch (OutOfMemoryError full) {
            System.out.println("entering: " + full.getMessage());
        }
        List<Object> own = new ArrayList<>();
        published = null;
        try {
            holding(2 * PER_THREAD, false, own, () -> published = own);
        } catch (OutOfMemoryError full) {
            System.out.println("publishing: " + full.getMessage() + "; published " + (published != null));
        }
        System.gc();
        System.out.println("still whole: " + own.stream().distinct().count());

        List<Thread> sleepers = new ArrayList<>();
        try {
            while (true) {
                Thread sleeper = new Thread(() -> {
                    try {
                        Thread.sleep(1_000_000);
                    } catch (InterruptedException expected) {
                        // That is how it ends.
                    }
                });
                sleeper.start();
                sleepers.add(sleeper);
            }
        } catch (OutOfMemoryError full) {
            System.out.println("starting: " + full.getMessage());
        }
        sleepers.forEach(Thread::interrupt);
        RELEASE.countDown();
        for (Thread holder : holders) {
            holder.join();
        }
        Object outer = published = new Object();
        synchronized (outer) {
            holding(2 * PER_THREAD, true, null, () -> {
                synchronized (outer) {
                    System.out.println("entered again, far down");
                }
                System.out.println("still held: " + Thread.holdsLock(outer));
            });
        }
    }
}
