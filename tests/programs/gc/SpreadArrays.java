// ranks: 5
// options: --memory 1M
// Arrays larger than a scratchpad behave as any others, across the edges of their leaves and from any thread.
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;

public class SpreadArrays {
    static long sample(int[] values) {
        long hash = 0;
        for (int i = 0; i < values.length; i += 97) hash = hash * 31 + values[i];
        return hash;
    }

    static void primitives() throws InterruptedException {
        int[] values = new int[300_000];
        Thread[] fillers = new Thread[3];
        for (int t = 0; t < fillers.length; t++) {
            int first = t;
            fillers[t] = new Thread(() -> {
                for (int i = first; i < values.length; i += 15) values[i] = i * 7;
            });
            fillers[t].start();
        }
        for (Thread filler : fillers) filler.join();
        System.out.println("filled " + sample(values));
        System.arraycopy(values, 3, values, 4099, 100_000);
        System.arraycopy(values, 150_001, values, 149_000, 100_000);
        System.out.println("moved " + sample(values) + " " + sample(values.clone()));
        System.out.println(Arrays.toString(Arrays.copyOfRange(values, 8188, 8200)));
        try {
            values[values.length] = 1;
        } catch (ArrayIndexOutOfBoundsException e) {
            System.out.println(e.getMessage());
        }
    }

    static void references() {
        Object[] names = new String[280_000];
        for (int i = 0; i < names.length; i += 1000) names[i] = "name" + i;
        System.gc();
        synchronized (names) {
            System.out.println(names[279_000] + " " + names[279_001] + " " + names.getClass().getSimpleName());
        }
        try {
            names[200_000] = 1;
        } catch (ArrayStoreException e) {
            System.out.println(e.getMessage());
        }
    }

    static void atomics() throws InterruptedException {
        AtomicLongArray counts = new AtomicLongArray(150_000);
        Runnable add = () -> {
            for (int i = 2047; i < counts.length(); i += 2048) {
                counts.addAndGet(i, i);
                counts.incrementAndGet(i + 1);
            }
        };
        Thread other = new Thread(add);
        other.start();
        add.run();
        other.join();
        System.out.println(counts.get(147_455) + " " + counts.get(147_456) + " " + counts.get(147_457));
    }

    public static void main(String[] args) throws InterruptedException {
        primitives();
        references();
        atomics();
        for (int round = 0; round < 40; round++) {
            byte[] large = new byte[1_500_000];
            if (large[round * 1000] != 0 || large[large.length - 1] != 0) System.out.println("not zeroed");
            large[round * 1000 + 1000] = large[large.length - 1] = 1;
        }
        System.out.println("reused");
    }
}
