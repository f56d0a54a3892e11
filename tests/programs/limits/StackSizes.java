// options: --memory 4M
// cores: 8
// stress: no
// hotspot: no
import java.util.concurrent.CountDownLatch;

/** A thread's depth follows the size that it asks for, and a stack that has emptied is given back. */
public class StackSizes {
    static int deepest;

    static long down(int depth, int limit) {
        deepest = depth;
        return depth == limit ? 0 : down(depth + 1, limit) + depth;
    }

    static int depthWith(long stackSize) throws InterruptedException {
        Thread thread = new Thread(null, () -> {
            try {
                down(0, -1);
            } catch (StackOverflowError expected) {
                // The depth is what counts.
            }
        }, "deep", stackSize);
        thread.start();
        thread.join();
        return deepest;
    }

    static long used() {
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    public static void main(String[] args) throws InterruptedException {
        int small = depthWith(256 << 10);
        int usual = depthWith(0);
        int large = depthWith(4 << 20);
        System.out.println((small > 2_000) + " " + (usual > 4 * small) + " " + (large > 2 * usual));
        System.out.println("more than the machine holds: " + (depthWith(1L << 32) > large));

        long before = used();
        CountDownLatch shallow = new CountDownLatch(200);
        CountDownLatch end = new CountDownLatch(1);
        for (int i = 0; i < 200; i++) {
            new Thread(() -> {
                down(0, 5_000);
                shallow.countDown();
                try {
                    end.await();
                } catch (InterruptedException unexpected) {
                    throw new AssertionError(unexpected);
                }
            }).start();
        }
        shallow.await();
        System.out.println("an idle thread keeps under 2 KiB: " + (used() - before < 200 * 2048));
        end.countDown();
    }
}
