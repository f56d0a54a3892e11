import java.util.ArrayDeque;

/** A little of every kind of sharing, brief enough for the RTL simulator. */
public class Relay {
    static final int RUNNERS = 3, LAPS = 4, BYTES = 30;

    static final Object track = new Object();
    static final ArrayDeque<String> passes = new ArrayDeque<>();
    static final byte[] lanes = new byte[BYTES];
    static int turn;
    static int[] published;
    static volatile boolean ready;
    static volatile long finish;

    static void run(int runner) throws InterruptedException {
        while (!ready) {
            Thread.yield();
        }
        for (int place = runner; place < BYTES; place += RUNNERS) {
            lanes[place] = (byte) (published[runner] + place);
        }
        for (int lap = 0; lap < LAPS; lap++) {
            synchronized (track) {
                while (turn % RUNNERS != runner) {
                    track.wait();
                }
                passes.add(runner + "." + lap);
                finish += 0x1_0000_0001L << turn++;
                track.notifyAll();
            }
            if (runner == 1 && lap == 1) {
                System.gc();
            }
        }
    }

    public static void main(String[] args) throws InterruptedException {
        Thread[] runners = new Thread[RUNNERS];
        for (int index = 0; index < RUNNERS; index++) {
            int runner = index;
            runners[index] = new Thread(() -> {
                try {
                    run(runner);
                } catch (InterruptedException e) {
                    throw new AssertionError(e);
                }
            });
            runners[index].start();
        }
        published = new int[] {10, 40, 70};
        ready = true;
        for (Thread runner : runners) {
            runner.join();
        }

        StringBuilder bytes = new StringBuilder("lanes");
        for (byte lane : lanes) {
            bytes.append(' ').append(lane);
        }
        System.out.println(bytes);
        System.out.println(String.join(" ", passes));
        System.out.println(Long.toHexString(finish));
    }
}
