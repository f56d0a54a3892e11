/** A sieve, a heap sort and an edit distance. Argument: rounds. */
public class IntArrays {
    static int primesBelow(int limit) {
        boolean[] composite = new boolean[limit];
        int count = 0;
        for (int n = 2; n < limit; n++) {
            if (composite[n]) continue;
            count++;
            for (int multiple = 2 * n; multiple < limit; multiple += n) composite[multiple] = true;
        }
        return count;
    }

    static void sink(int[] heap, int at, int size) {
        int value = heap[at];
        for (int child = 2 * at + 1; child < size; at = child, child = 2 * at + 1) {
            if (child + 1 < size && heap[child + 1] > heap[child]) child++;
            if (heap[child] <= value) break;
            heap[at] = heap[child];
        }
        heap[at] = value;
    }

    static void sort(int[] values) {
        for (int i = values.length / 2 - 1; i >= 0; i--) sink(values, i, values.length);
        for (int end = values.length - 1; end > 0; end--) {
            int largest = values[0];
            values[0] = values[end];
            values[end] = largest;
            sink(values, 0, end);
        }
    }

    static int distance(int[] a, int[] b, int length) {
        int[] row = new int[length + 1];
        for (int j = 0; j <= length; j++) row[j] = j;
        for (int i = 1; i <= length; i++) {
            int diagonal = row[0]++;
            for (int j = 1; j <= length; j++) {
                int best = Math.min(diagonal + ((a[i] ^ b[j]) % 4 == 0 ? 0 : 1), Math.min(row[j], row[j - 1]) + 1);
                diagonal = row[j];
                row[j] = best;
            }
        }
        return row[length];
    }

    public static void main(String[] args) {
        long total = 0;
        int noise = 1;
        for (int round = Integer.parseInt(args[0]); round > 0; round--) {
            int[] values = new int[10_000];
            for (int i = 0; i < values.length; i++) values[i] = (noise = noise * 1664525 + 1013904223) >>> 8;
            int[] sorted = values.clone();
            sort(sorted);
            total += primesBelow(100_000) + sorted[round % sorted.length] + distance(values, sorted, 200);
        }
        System.out.println("result " + total);
    }
}
