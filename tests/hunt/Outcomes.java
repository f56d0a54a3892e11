import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicIntegerArray;

/**
 * Makes a small program at random, and works out all its outcomes by trying every interleaving. It then runs the
 * program on real threads, and fails on one of the rarest. An exhaustive search must find that.
 */
final class Outcomes {
    private static final int THREADS = 3;
    private static final int ACTIONS = 3;
    private static final int CELLS = 2;
    private static final Object[] LOCKS = {new Object(), new Object()};

    /** For each thread and action: a kind, a cell and a value. */
    private final int[][][] program = new int[THREADS][ACTIONS][];
    private final TreeMap<Long, Integer> counts = new TreeMap<>();

    private Outcomes(Random random) {
        for (int[][] thread : program) {
            Arrays.setAll(thread, unused -> new int[] {random.nextInt(5), random.nextInt(CELLS), 1 + random.nextInt(2)});
        }
    }

    /** Kind 4 works on a further pair of cells, under a monitor. Each action gives a digit. */
    private static int perform(int[] action, AtomicIntegerArray cells) {
        int cell = action[1];
        int value = action[2];
        switch (action[0]) {
            case 0, 1:
                return cells.get(cell);
            case 2:
                cells.set(cell, value);
                return 0;
            case 3:
                return cells.compareAndSet(cell, value - 1, value) ? 1 : 0;
            default:
                synchronized (LOCKS[cell]) {
                    int old = cells.get(CELLS + cell);
                    cells.set(CELLS + cell, (old + value) % 3);
                    return old;
                }
        }
    }

    private static long digit(int thread, int action, int value) {
        return (long) value << 2 * (thread * ACTIONS + action);
    }

    private void interleave(int[] done, int[] cells, long outcome) {
        boolean isOver = true;
        for (int thread = 0; thread < THREADS; thread++) {
            if (done[thread] < ACTIONS) {
                isOver = false;
                AtomicIntegerArray copy = new AtomicIntegerArray(cells);
                long next = outcome | digit(thread, done[thread], perform(program[thread][done[thread]], copy));
                done[thread]++;
                interleave(done, new int[] {copy.get(0), copy.get(1), copy.get(2), copy.get(3)}, next);
                done[thread]--;
            }
        }
        if (isOver) {
            counts.merge(outcome, 1, Integer::sum);
        }
    }

    static void run(int seed) throws Exception {
        Outcomes made = new Outcomes(new Random(seed / 3));
        made.interleave(new int[THREADS], new int[2 * CELLS], 0);
        List<Long> rarest = new ArrayList<>(made.counts.keySet());
        rarest.sort((one, other) -> made.counts.get(one) - made.counts.get(other));

        AtomicIntegerArray cells = new AtomicIntegerArray(2 * CELLS);
        long[] seen = new long[THREADS];
        Together.Task[] tasks = new Together.Task[THREADS];
        Arrays.setAll(tasks, thread -> () -> {
            for (int action = 0; action < ACTIONS; action++) {
                seen[thread] |= digit(thread, action, perform(made.program[thread][action], cells));
            }
        });
        Together.run(tasks);
        long outcome = seen[0] | seen[1] | seen[2];
        assert rarest.contains(outcome) : "impossible";
        assert outcome != rarest.get(seed % 3 % rarest.size()) : "the rare one";
    }
}
