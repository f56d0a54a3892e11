// options: --memory 1M
// cores: 16

/** Arrays too large for one core, used in and out of order by the thread that made them and by another. */
public class SpreadElsewhere {
    static long visit(long[] longs, byte[] bytes, int salt) {
        long sum = 0;
        int state = salt;
        for (int i = 0; i < 6000; i++) {
            state = state * 1664525 + 1013904223;
            // Most fall near one another, and so in chunks that are cached.
            int far = (state >>> 8) % longs.length;
            int at = i % 16 == 0 ? far : longs.length - 1 - far % 5000;
            longs[at] += state;
            bytes[at * 8 + (i & 7)] ^= (byte) longs[at];
            sum = sum * 31 + longs[far % 3000] + bytes[bytes.length - 1 - far % 40_000];
        }
        for (int i = 2000; i < 6200; i++) sum += longs[i] += bytes[i + 14_000]++;
        for (int outside : new int[] {-1, longs.length, longs.length + 2048, Integer.MIN_VALUE}) {
            try {
                sum += longs[outside];
            } catch (ArrayIndexOutOfBoundsException refused) {
                sum += outside;
            }
        }
        return sum;
    }

    public static void main(String[] args) throws InterruptedException {
        long[] longs = new long[300_001];
        byte[] bytes = new byte[8 * longs.length];
        System.out.println(visit(longs, bytes, 1));
        Thread other = new Thread(() -> System.out.println(visit(longs, bytes, 2)));
        other.start();
        other.join();
        System.out.println(visit(longs, bytes, 3));
    }
}
