import java.util.Arrays;

/** The median nanoseconds for a miss on another worker's object, and for entering and leaving its monitor. Argument: count. */
public class RemoteCosts {
    static final int ROUNDS = 9;

    RemoteCosts next;

    public static void main(String[] args) throws InterruptedException {
        int count = Integer.parseInt(args[0]);
        RemoteCosts[] lists = new RemoteCosts[ROUNDS];
        for (int i = 0; i < count * ROUNDS; i++) {
            RemoteCosts node = new RemoteCosts();
            node.next = lists[i % ROUNDS];
            lists[i % ROUNDS] = node;
        }
        Thread visitor = new Thread(() -> measure(lists, count));
        visitor.start();
        visitor.join();
    }

    static void measure(RemoteCosts[] lists, int count) {
        long[] misses = new long[ROUNDS];
        long[] locks = new long[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            RemoteCosts first = lists[round];
            int seen = 0;
            long start = System.nanoTime();
            for (RemoteCosts node = first; node != null; node = node.next) seen++;
            misses[round] = (System.nanoTime() - start) / seen;
            start = System.nanoTime();
            for (int i = 0; i < count; i++) {
                synchronized (first) {
                    seen--;
                }
            }
            locks[round] = (System.nanoTime() - start) / count;
            if (seen != 0) throw new AssertionError("the list is not whole");
        }
        Arrays.sort(misses);
        Arrays.sort(locks);
        System.out.println("miss " + misses[ROUNDS / 2]);
        System.out.println("lock " + locks[ROUNDS / 2]);
    }
}
