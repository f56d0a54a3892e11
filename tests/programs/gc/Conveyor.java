// options: --memory 2M
// arguments: 4 12000
// Producers hand consumers messages of 1 KiB, each of which escapes. Arguments: pairs, messages for each.
public class Conveyor {
    static final class Belt {
        private final int[][] slots = new int[16][];
        private int put;
        private int taken;

        synchronized void put(int[] message) throws InterruptedException {
            while (put - taken == slots.length) wait();
            if (put == taken) notify();
            slots[put++ % slots.length] = message;
        }

        synchronized int[] take() throws InterruptedException {
            while (put == taken) wait();
            if (put - taken == slots.length) notify();
            return slots[taken++ % slots.length];
        }
    }

    interface Work {
        void run() throws InterruptedException;
    }

    static Thread start(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        });
        thread.start();
        return thread;
    }

    public static void main(String[] args) throws InterruptedException {
        int pairs = Integer.parseInt(args[0]);
        int messages = Integer.parseInt(args[1]);
        long[] sums = new long[pairs];
        Thread[] consumers = new Thread[pairs];
        for (int p = 0; p < pairs; p++) {
            int pair = p;
            Belt belt = new Belt();
            start(() -> {
                for (int i = 1; i <= messages; i++) {
                    int[] message = new int[252];
                    message[i % 251] = i;
                    message[251] = pair;
                    belt.put(message);
                }
            });
            consumers[p] = start(() -> {
                long sum = 0;
                for (int i = 1; i <= messages; i++) {
                    int[] message = belt.take();
                    sum += message[i % 251] + message[(i + 1) % 251] + message[251];
                }
                sums[pair] = sum;
            });
        }
        long total = 0;
        for (int p = 0; p < pairs; p++) {
            consumers[p].join();
            total += sums[p];
        }
        System.out.println(total);
    }
}
