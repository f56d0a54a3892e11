import java.util.HashMap;
import java.util.Map;

/**
 * One thread fills a map, and reads it back, until it holds several heaps' worth. Prints the nanoseconds for an entry
 * while its first core had room, and over the rest. Argument: the entries that fit one heap with room to spare.
 */
public class FullHeap {
    static final int BATCH = 1_000;

    public static void main(String[] args) {
        int fitting = Integer.parseInt(args[0]) / BATCH;
        Map<?, ?>[] kept = new Map<?, ?>[8 * fitting];
        System.out.println("roomy " + fill(kept, 0, fitting));
        System.out.println("full " + fill(kept, fitting, kept.length));
    }

    static long fill(Map<?, ?>[] kept, int from, int to) {
        long start = System.nanoTime();
        for (int batch = from; batch < to; batch++) {
            Map<Integer, int[]> map = new HashMap<>();
            for (int i = 0; i < BATCH; i++) map.put(1_000 + i, new int[] {i});
            for (int i = 0; i < BATCH; i++) {
                if (map.get(1_000 + i)[0] != i) throw new AssertionError("a wrong entry");
            }
            kept[batch] = map;
        }
        return (System.nanoTime() - start) / (to - from) / BATCH;
    }
}
