// Long threads outlast short ones and so move to idle cores, holding private and shared monitors as they go.
public class LocksOnTheMove {
    static final class Tally {
        long total;
        volatile int rounds;
    }

    static long work(Tally own, Tally shared, int rounds) {
        int[] history = new int[64];
        synchronized (own) {
            for (int round = 0; round < rounds; round++) {
                synchronized (own) {
                    for (int i = 0; i < 200; i++) own.total += history[i & 63] += i ^ round;
                    own.rounds++;
                }
                if (round % 16 == 0) {
                    synchronized (shared) {
                        for (int i = 0; i < 300; i++) shared.total++;
                    }
                }
            }
            own.notifyAll();
            if (!Thread.holdsLock(own) || Thread.holdsLock(shared)) throw new AssertionError("wrong monitors");
        }
        return own.total + own.rounds;
    }

    public static void main(String[] args) throws InterruptedException {
        Tally shared = new Tally();
        long[] results = new long[28];
        Thread[] threads = new Thread[results.length];
        for (int t = 0; t < threads.length; t++) {
            int index = t;
            threads[t] = new Thread(() -> results[index] = work(new Tally(), shared, index % 7 == 1 ? 200 : 20));
            threads[t].start();
        }
        long hash = 0;
        for (int t = 0; t < threads.length; t++) {
            threads[t].join();
            hash = hash * 31 + results[t];
        }
        System.out.println(hash + " " + shared.total);
    }
}
