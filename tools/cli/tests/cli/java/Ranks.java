import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;

/** What a program on several ranks needs of its board. Arguments: what to try. */
public class Ranks {
    static final int THREADS = 3;
    static final int TURNS = 60;
    static final AtomicInteger counted = new AtomicInteger();
    static volatile int turn;
    static long lastTime;

    public static void main(String[] args) throws Exception {
        for (String what : args) {
            switch (what) {
                case "turns" -> onEach(Ranks::takeTurns);
                case "count" -> count();
                case "copy" -> onEach(id -> copy(id == 1));
                case "spin" -> onEach(id -> spin(id == 0));
                case "exit" -> onEach(id -> Runtime.getRuntime().halt(7));
                default -> throw new IllegalArgumentException(what);
            }
        }
    }

    interface Task {
        void run(int id) throws IOException, InterruptedException;
    }

    static void onEach(Task task) throws InterruptedException {
        Thread[] threads = new Thread[THREADS];
        for (int i = 0; i < THREADS; i++) {
            int id = i;
            threads[i] = new Thread(() -> {
                try {
                    task.run(id);
                } catch (IOException | InterruptedException e) {
                    throw new AssertionError(e);
                }
            });
            threads[i].start();
        }
        for (Thread thread : threads) thread.join();
    }

    /** Only a volatile orders the lines, and the clock's readings. */
    static void takeTurns(int id) throws InterruptedException {
        for (int own = id; own < TURNS; own += THREADS) {
            while (turn != own) Thread.onSpinWait();
            long now = System.nanoTime();
            if (now < lastTime || now > lastTime + 3600_000_000_000L) throw new AssertionError(lastTime + ", " + now);
            Thread.sleep(1);
            lastTime = System.nanoTime();
            if (lastTime - now < 1_000_000) throw new AssertionError("slept for " + (lastTime - now));
            System.out.println(own);
            turn = own + 1;
        }
    }

    /** Neighbouring bytes, a monitor and an atomic, with collections meanwhile. */
    static void count() throws InterruptedException {
        byte[] bytes = new byte[3001];
        int[] guarded = {0};
        onEach(id -> {
            for (int i = id; i < bytes.length; i += THREADS) {
                bytes[i]++;
                if (i % 10 == 0) {
                    synchronized (guarded) {
                        guarded[0]++;
                    }
                    counted.incrementAndGet();
                }
                if (i % 1000 == 0) System.gc();
            }
        });
        int sum = 0;
        for (byte value : bytes) sum += value;
        System.out.println(sum + " " + guarded[0] + " " + counted);
    }

    static void copy(boolean isOwnJob) throws IOException {
        if (isOwnJob) {
            Files.write(Path.of("copy"), System.in.readAllBytes());
            System.out.write(Files.readAllBytes(Path.of("copy")));
            System.out.flush();
        }
    }

    static void spin(boolean speaks) {
        if (speaks) System.out.println("up");
        while (true) {}
    }
}
