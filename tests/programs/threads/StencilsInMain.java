// cores: 64

import java.util.concurrent.CyclicBarrier;

/**
 * Each thread alone writes two rows that main made, and reads its neighbours', so that main's port is crowded. Later
 * main changes a row, and then the rows change hands.
 */
public class StencilsInMain {
    static final int THREADS = 40;
    static final int COLUMNS = 380;
    static final int STEPS = 9;

    public static void main(String[] args) throws InterruptedException {
        int[][][] grids = new int[2][2 * THREADS + 2][COLUMNS];
        grids[0][THREADS][0] = 1;
        CyclicBarrier step = new CyclicBarrier(THREADS + 1);
        Thread[] threads = new Thread[THREADS];
        for (int t = 0; t < THREADS; t++) {
            int member = t;
            threads[t] = new Thread(() -> {
                for (int s = 0; s < STEPS; s++) {
                    int band = s < STEPS - 2 ? member : (member + 1) % THREADS;
                    for (int row = 2 * band + 1; row <= 2 * band + 2; row++) {
                        int[][] from = grids[s % 2];
                        for (int i = 0; i < COLUMNS; i += 60) {
                            grids[1 - s % 2][row][i] = 3 * from[row - 1][i] + from[row][i] + 7 * from[row + 1][i] + row + i;
                        }
                    }
                    meet(step);
                    if (s == 4) {
                        meet(step);
                    }
                }
            });
            threads[t].start();
        }
        for (int s = 0; s < STEPS; s++) {
            meet(step);
            if (s == 4) {
                grids[1][10][120] = -1;
                meet(step);
            }
        }
        for (Thread thread : threads) {
            thread.join();
        }
        System.out.println(java.util.Arrays.deepHashCode(grids));
    }

    static void meet(CyclicBarrier barrier) {
        try {
            barrier.await();
        } catch (InterruptedException | java.util.concurrent.BrokenBarrierException thrown) {
            throw new IllegalStateException(thrown);
        }
    }
}
