/**
 * Times a global collection with the same live data on every worker: a shared list whose nodes also point,
 * now and then, to the next worker's. Argument: nodes for each worker.
 */
public class GlobalPause {
    static final int REMOTE_EVERY = 16;

    static final class Node {
        Node next;
        Node remote;
    }

    public static void main(String[] args) throws InterruptedException {
        int nodes = Integer.parseInt(args[0]);
        int workers = Runtime.getRuntime().availableProcessors();
        Node[] lists = new Node[workers];
        onEveryWorker(workers, worker -> {
            Node head = null;
            for (int i = 0; i < nodes; i++) {
                Node node = new Node();
                node.next = head;
                head = node;
            }
            lists[worker] = head;
        });
        onEveryWorker(workers, worker -> {
            Node other = lists[(worker + 1) % workers];
            Node node = lists[worker];
            for (int i = 0; i < nodes; i++, node = node.next) {
                if (i % REMOTE_EVERY == 0) {
                    node.remote = other;
                    other = other.next;
                }
            }
        });
        System.gc();
        long start = System.nanoTime();
        System.gc();
        System.out.println("time " + (System.nanoTime() - start));
        if (lists[workers - 1].remote != lists[0]) throw new AssertionError("a list was lost");
    }

    /** The main thread is one of the workers. No thread ends before all have started, so no core gets two. */
    static void onEveryWorker(int workers, java.util.function.IntConsumer task) throws InterruptedException {
        Object gate = new Object();
        Thread[] threads = new Thread[workers - 1];
        synchronized (gate) {
            for (int i = 1; i < workers; i++) {
                int worker = i;
                threads[i - 1] = new Thread(() -> {
                    task.accept(worker);
                    synchronized (gate) {
                        gate.notify();
                    }
                });
                threads[i - 1].start();
            }
        }
        task.accept(0);
        for (Thread thread : threads) thread.join();
    }
}
