// Spends its time in known ways: `compute` three times as long as `idle`, `scan` on misses, `queue` on a lock.
public class Busy {
    static final class Hot {
        long total;
    }

    static final class Cell {
        int value = 1;
    }

    static volatile long sink;

    static long compute(int rounds) {
        long x = 1;
        for (int i = 0; i < 3 * rounds; i++) {
            x = x * 31 + i;
        }
        return x;
    }

    static long idle(int rounds) {
        long x = 1;
        for (int i = 0; i < rounds; i++) {
            x = x * 31 + i;
        }
        return x;
    }

    static long scan(Cell[] cells) {
        long sum = 0;
        // In order, they would be fetched ahead.
        for (int i = 0; i < cells.length; i++) {
            sum += cells[i * 61 % cells.length].value;
        }
        return sum;
    }

    static void queue(Hot hot) {
        for (int i = 0; i < 50; i++) {
            synchronized (hot) {
                for (int k = 0; k < 100; k++) {
                    hot.total += k;
                }
            }
        }
    }

    public static void main(String[] args) throws InterruptedException {
        Hot hot = new Hot();
        Cell[] cells = new Cell[2000];
        for (int i = 0; i < cells.length; i++) {
            cells[i] = new Cell();
        }
        Thread[] threads = new Thread[3];
        for (int i = 0; i < threads.length; i++) {
            threads[i] = new Thread(() -> {
                queue(hot);
                sink = compute(20_000) + idle(20_000) + scan(cells);
            }, "</script><b>\"&\\ " + i);
            threads[i].start();
        }
        for (Thread thread : threads) {
            thread.join();
        }
        System.gc();
        System.out.println(hot.total);
    }
}
