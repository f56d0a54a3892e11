import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;

/**
 * Prints the nanoseconds for one step of a way of sharing. Arguments: its name, and where the objects are: "private",
 * "home" for shared ones that the user made, or "remote".
 */
public class Sharing {
    static final int STEPS = 2_000;
    static volatile Object published;

    interface Steps {
        void take(int count);
    }

    static final class Node {
        int value;
        Node next;
    }

    public static void main(String[] args) throws InterruptedException {
        Supplier<Steps> maker = () -> make(args[0]);
        Steps remote = args[1].equals("remote") ? maker.get() : null;
        Thread user = new Thread(() -> {
            Steps steps = remote != null ? remote : maker.get();
            published = args[1].equals("home") ? steps : null;
            steps.take(STEPS / 10);
            long start = System.nanoTime();
            steps.take(STEPS);
            System.out.println("cycles " + (System.nanoTime() - start) / STEPS);
        });
        user.start();
        user.join();
    }

    static Steps make(String name) {
        Node node = new Node();
        AtomicInteger counter = new AtomicInteger();
        switch (name) {
            case "adder":
                LongAdder adder = new LongAdder();
                return count -> {
                    for (int i = 0; i < count; i++) adder.increment();
                };
            case "atomic":
                return count -> {
                    for (int i = 0; i < count; i++) counter.incrementAndGet();
                };
            case "monitor":
                return count -> {
                    for (int i = 0; i < count; i++) {
                        synchronized (node) {
                            node.value++;
                        }
                    }
                };
            case "lock":
                return locking(new ReentrantLock());
            case "read-lock":
                return locking(new ReentrantReadWriteLock().readLock());
            case "write-lock":
                return locking(new ReentrantReadWriteLock().writeLock());
            case "phaser":
                Phaser phaser = new Phaser(1);
                return count -> {
                    for (int i = 0; i < count; i++) phaser.arriveAndAwaitAdvance();
                };
            case "table":
                // After each acquire, one element in every chunk of a table that nobody writes.
                int[] table = new int[4_096];
                return count -> {
                    for (int i = 0; i < count; i++) {
                        if (i % 32 == 0) java.lang.invoke.VarHandle.acquireFence();
                        node.value += table[i % 32 * 128];
                    }
                };
            case "list":
                List<Node> nodes = new ArrayList<>();
                for (int i = 0; i < STEPS; i++) nodes.add(new Node());
                return count -> {
                    for (int i = 0; i < count; i++) node.value += nodes.get(i).value;
                };
            default:
                throw new IllegalArgumentException(name);
        }
    }

    static Steps locking(Lock lock) {
        return count -> {
            for (int i = 0; i < count; i++) {
                lock.lock();
                lock.unlock();
            }
        };
    }
}
