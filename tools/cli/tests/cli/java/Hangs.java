// Hangs in the way that its argument names.
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

public class Hangs {
    static final class Gate {}

    static final CountDownLatch BOTH = new CountDownLatch(2);
    static boolean done;

    static void meet() {
        BOTH.countDown();
        try {
            BOTH.await();
        } catch (InterruptedException impossible) {
            throw new AssertionError(impossible);
        }
    }

    static synchronized void monitorThenLock(ReentrantLock lock) {
        meet();
        lock.lock(); // first
    }

    static void lockThenMonitor(ReentrantLock lock) {
        lock.lock();
        meet();
        synchronized (Hangs.class) { // second
            done = true;
        }
    }

    static void relock(Gate outer, Gate inner) throws InterruptedException {
        synchronized (outer) {
            synchronized (inner) {
                new Thread(() -> notifyThenLock(outer, inner)).start();
                inner.wait();
            }
        }
    }

    static void notifyThenLock(Gate outer, Gate inner) {
        synchronized (inner) {
            inner.notify();
            synchronized (outer) {
                done = true;
            }
        }
    }

    static final class Egg {
        static final Object FROM = first();

        static Object first() {
            meet();
            return Hen.FROM;
        }
    }

    static final class Hen {
        static final Object FROM = first();

        static Object first() {
            meet();
            return Egg.FROM;
        }
    }

    static void spin(Flag flag) {
        while (!flag.raised) {} // spinning
    }

    static final class Flag {
        boolean raised;
    }

    static void recurse(int depth) throws InterruptedException {
        if (depth > 0) {
            recurse(depth - 1);
        }
        Thread.currentThread().join();
    }

    public static void main(String[] args) throws InterruptedException {
        switch (args[0]) {
            case "cycle" -> {
                ReentrantLock lock = new ReentrantLock();
                new Thread(() -> monitorThenLock(lock), "r\u00f6k \ud83d\udc26").start();
                new Thread(() -> lockThenMonitor(lock), "line\nbreak\u001b").start();
            }
            case "relock" -> relock(new Gate(), new Gate());
            case "initializers" -> {
                new Thread(() -> done = Egg.FROM == null, "egg").start();
                done = Hen.FROM == null;
            }
            case "stale" -> {
                Flag flag = new Flag();
                Thread spinner = new Thread(() -> spin(flag), "spinner");
                spinner.start();
                Thread.sleep(5);
                flag.raised = args.length == 1;
                System.out.println("raised");
                spinner.join();
            }
            case "crowd" -> {
                for (int i = 0; i < 2000; i++) {
                    new Thread(LockSupport::park).start();
                }
            }
            default -> recurse(1000);
        }
    }
}
