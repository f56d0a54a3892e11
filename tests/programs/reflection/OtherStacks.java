// The stack of a thread that waits, and of one that runs, on whatever core; and an exception from another's task.
import java.util.*;
import java.util.concurrent.*;

@SuppressWarnings("serial")
public class OtherStacks {
    static volatile boolean spins = true;

    public static class Mine extends RuntimeException {
        public Mine(Throwable cause) { super(cause); }
    }

    static void descend(int levels, Runnable bottom) {
        if (levels == 0) {
            bottom.run();
        } else {
            descend(levels - 1, bottom);
        }
    }

    static long descents(StackTraceElement[] trace) {
        return Arrays.stream(trace).filter(frame -> frame.getMethodName().equals("descend")).count();
    }

    public static void main(String[] args) throws Exception {
        CountDownLatch arrived = new CountDownLatch(3);
        Semaphore release = new Semaphore(0);
        Runnable waits = () -> { arrived.countDown(); release.acquireUninterruptibly(); };
        List<Thread> threads = List.of(new Thread(() -> descend(2, waits)), new Thread(() -> descend(900, waits)),
                new Thread(() -> descend(5, () -> { arrived.countDown(); while (spins) Thread.onSpinWait(); })));
        System.out.println(threads.get(0).getStackTrace().length);
        threads.forEach(Thread::start);
        arrived.await();
        Map<Thread, StackTraceElement[]> all = Thread.getAllStackTraces();
        for (Thread thread : threads) {
            StackTraceElement[] trace = thread.getStackTrace();
            System.out.println(descents(trace) + " " + descents(all.get(thread)) + " " + trace[trace.length - 1].getMethodName());
        }
        spins = false;
        release.release(2);
        for (Thread thread : threads) {
            thread.join();
            System.out.println(thread.getStackTrace().length);
        }

        ForkJoinTask<?> task = new ForkJoinPool(1).submit(() -> { throw new Mine(null); });
        while (!task.isDone()) {
            Thread.sleep(1);
        }
        System.out.println(task.getException() + " <- " + task.getException().getCause());
    }
}
