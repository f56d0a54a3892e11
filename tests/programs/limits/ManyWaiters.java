// options: --memory 1M
// cores: 64
// stress: no
import java.util.*;
/** Many threads, each waiting with a timeout on a monitor of its own. */
public class ManyWaiters {
    static class Box { boolean full; }
    public static void main(String[] args) throws Exception {
        int n = args.length > 0 ? Integer.parseInt(args[0]) : 5000;
        Box[] boxes = new Box[n];
        Thread[] threads = new Thread[n];
        for (int i = 0; i < n; i++) {
            Box box = boxes[i] = new Box();
            threads[i] = new Thread(() -> {
                synchronized (box) { try { while (!box.full) box.wait(600_000); } catch (InterruptedException e) { } }
            });
            threads[i].start();
        }
        for (Box box : boxes) synchronized (box) { box.full = true; box.notify(); }
        for (Thread t : threads) t.join();
        System.out.println(n + " done");
    }
}
