import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;

/** Works until it is interrupted. Its shutdown hook needs the other threads to go on after the dump. */
public class Server {
    static final Object LOCK = new Object();
    static final AtomicLong counted = new AtomicLong();
    static long guarded;
    static volatile boolean running = true;

    public static void main(String[] args) throws Exception {
        Thread[] workers = new Thread[4];
        for (int i = 0; i < workers.length; i++) {
            workers[i] = new Thread(Server::work, "worker");
            workers[i].start();
        }
        Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(args[0], workers)));
        System.out.println("up");
        if (args[0].equals("reading")) {
            System.in.read();
        }
    }

    static void work() {
        while (running) {
            synchronized (LOCK) {
                guarded += new long[1000].length;
            }
            counted.addAndGet(1000);
        }
    }

    static void stop(String how, Thread[] workers) {
        System.err.println("hook begins");
        running = false;
        try {
            for (Thread worker : workers) {
                worker.join();
            }
            System.out.println("consistent: " + (guarded == counted.get()));
            switch (how) {
                case "halting" -> Runtime.getRuntime().halt(3);
                case "stuck" -> new CountDownLatch(1).await();
                case "endless" -> {
                    while (!running) {
                        Thread.sleep(1);
                    }
                }
                default -> {}
            }
        } catch (InterruptedException unexpected) {
            throw new AssertionError(unexpected);
        }
    }
}
