// Five philosophers share five forks. With the argument "naive" they all pick up the left fork
// first and deadlock: Rookery then prints who holds what, and exits with status 123.
import java.util.concurrent.CountDownLatch;

public class Philosophers {
    static final int SEATS = 5;
    static final int MEALS = 20;

    static final class Fork {
        int uses;
    }

    public static void main(String[] args) throws InterruptedException {
        boolean naive = args.length > 0 && args[0].equals("naive");
        // Makes the deadlock certain: the naive wait until each of them holds one fork.
        CountDownLatch allHoldOne = new CountDownLatch(naive ? SEATS : 0);
        Fork[] forks = new Fork[SEATS];
        for (int i = 0; i < SEATS; i++) {
            forks[i] = new Fork();
        }
        Thread[] diners = new Thread[SEATS];
        for (int i = 0; i < SEATS; i++) {
            int left = i;
            int right = (i + 1) % SEATS;
            Fork first = forks[naive ? left : Math.min(left, right)];
            Fork second = forks[naive ? right : Math.max(left, right)];
            diners[i] = new Thread(() -> dine(first, second, allHoldOne), "philosopher-" + i);
            diners[i].start();
        }
        for (Thread diner : diners) {
            diner.join();
        }
        for (int i = 0; i < SEATS; i++) {
            System.out.println("fork " + i + " was used " + forks[i].uses + " times");
        }
    }

    static void dine(Fork first, Fork second, CountDownLatch allHoldOne) {
        for (int meal = 0; meal < MEALS; meal++) {
            synchronized (first) {
                allHoldOne.countDown();
                try {
                    allHoldOne.await();
                } catch (InterruptedException interrupted) {
                    return;
                }
                synchronized (second) {
                    first.uses++;
                    second.uses++;
                }
            }
        }
    }
}
