// Literals, classes, cached boxes and lambdas lie in the read-only image: they are locked, hashed, referred
// to weakly and kept across collections like any other object. So are arrays.
import java.lang.ref.WeakReference;
import java.util.IdentityHashMap;
import java.util.Map;

public class ImageObjects {
    static int[] counts = new int[6];

    public static void main(String[] args) throws InterruptedException {
        Runnable lambda = () -> {};
        Object[] locks = {"literal", int[].class, Integer.valueOf(7), lambda, new long[3], new Object[] {"element"}};
        Map<Object, Integer> places = new IdentityHashMap<>();
        for (int i = 0; i < locks.length; i++) {
            places.put(locks[i], i);
        }
        WeakReference<Object> weak = new WeakReference<>("literal");
        Thread[] threads = new Thread[3];
        for (int t = 0; t < threads.length; t++) {
            threads[t] = new Thread(() -> {
                for (int round = 0; round < 60; round++) {
                    synchronized (locks[round % locks.length]) {
                        counts[round % locks.length]++;
                        locks[round % locks.length].notifyAll();
                    }
                }
            });
            threads[t].start();
        }
        System.gc();
        for (Thread thread : threads) {
            thread.join();
        }
        System.gc();
        for (Object lock : locks) {
            synchronized (lock) {
                lock.wait(1);
                System.out.println(places.get(lock) + " " + counts[places.get(lock)] + " " + Thread.holdsLock(lock));
            }
        }
        System.out.println(weak.get() + " " + "".hashCode() + " " + "f5a5a608".hashCode() + " " + "\u20ac".hashCode());
    }
}
