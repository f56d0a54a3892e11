// cores: 4

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * One scenario for each way in which software caches and lock managers tend to go wrong. The tests of injected
 * faults name one as the argument, and expect it to fail with its fault put in.
 */
public class Pitfalls {
    static final int WORKERS = Math.min(3, Runtime.getRuntime().availableProcessors());
    static final VarHandle BYTES = MethodHandles.arrayElementVarHandle(byte[].class);
    static final VarHandle INTS = MethodHandles.arrayElementVarHandle(int[].class);

    interface Part {
        void run(int index) throws Exception;
    }

    interface Scenario {
        boolean holds() throws Exception;
    }

    static final class Cell {
        int value;
        int neighbour;
        Object reference;
        volatile boolean done;
        volatile Object published;
    }

    static Thread start(int index, Part part) {
        Thread thread = new Thread(() -> {
            try {
                part.run(index);
            } catch (Exception thrown) {
                throw new IllegalStateException(thrown);
            }
        });
        thread.start();
        return thread;
    }

    static void together(int count, Part part) throws InterruptedException {
        Thread[] threads = new Thread[count];
        for (int i = 0; i < count; i++) {
            threads[i] = start(i, part);
        }
        for (Thread thread : threads) {
            thread.join();
        }
    }

    /** While a thread waits for the lock, others on its core bring the guarded object back into the cache. */
    static boolean refilledWhileWaiting() throws Exception {
        Cell cell = new Cell();
        together(4 * WORKERS, index -> {
            boolean locks = index % 2 == 0;
            for (int i = 0; i < (locks ? 20 : 1000); i += 1 + cell.neighbour) {
                if (locks) {
                    synchronized (cell) {
                        cell.value++;
                    }
                }
                Thread.yield();
            }
        });
        return cell.value == 2 * WORKERS * 20;
    }

    /** Readers come to read the flag from their caches, one of them between sleeps, and must still see it set. */
    static boolean flagAfterManyReads() throws Exception {
        Cell cell = new Cell();
        int[] seen = new int[2];
        together(3, index -> {
            if (index == 2) {
                Thread.sleep(5);
                cell.value = 7;
                cell.done = true;
                return;
            }
            long deadline = System.nanoTime() + 300_000_000;
            while (!cell.done && System.nanoTime() < deadline) {
                for (int i = 0; i < 20; i++) {
                    seen[index] = cell.neighbour + i;
                }
                if (index == 0) {
                    Thread.sleep(0, 100_000);
                }
            }
            seen[index] = cell.value;
        });
        return seen[0] == 7 && seen[1] == 7;
    }

    static boolean countedTogether() throws Exception {
        int[] counts = new int[4];
        together(WORKERS, index -> {
            for (int i = 0; i < 200; i++) {
                INTS.getAndAdd(counts, i & 2, 1);
            }
        });
        return counts[0] == 100 * WORKERS && counts[2] == 100 * WORKERS;
    }

    /** Each counter in turn comes to be one core's own, at its home or not, before the others join in. */
    static boolean countedAfterOneAlone() throws Exception {
        int[] counts = new int[64];
        Cell cell = new Cell();
        Part count = index -> {
            for (int slot = 0; slot < counts.length; slot += 8) {
                boolean leads = slot / 8 % 3 == index;
                while (!leads && (int) INTS.getVolatile(counts, slot) < 30) {
                    Thread.yield();
                }
                for (int i = 0; i < 100; i++) {
                    INTS.getAndAdd(counts, slot, 1);
                }
            }
        };
        // A long run in the fast tiers, which would overflow the firmware's stack if their calls were not jumps.
        together(1, index -> {
            for (int i = 0; i < 2000; i++) {
                cell.done = !cell.done;
                INTS.getAndAdd(counts, 63, (int) INTS.getVolatile(counts, 63) & 0);
                INTS.getAndAdd(counts, 63, 0);
                INTS.getAndAdd(counts, 63, 0);
            }
        });
        Thread one = start(1, count);
        Thread other = start(2, count);
        count.run(0);
        one.join();
        other.join();
        return java.util.Arrays.stream(counts).sum() == 8 * 300;
    }

    static final class Late {
        final int value;

        Late(Cell cell, Runnable meanwhile) {
            cell.published = this;
            meanwhile.run();
            value = 7;
        }
    }

    /** Has another thread read a final field before and after {@code change}, which must wait for the first. */
    static boolean seesChange(Cell cell, Part change, int expected) throws Exception {
        Thread reader = start(0, index -> {
            while (cell.published == null) {
                Thread.yield();
            }
            cell.neighbour = ((Late) cell.published).value;
            cell.done = true;
            while (cell.done) {
                Thread.yield();
            }
            cell.value = ((Late) cell.published).value;
        });
        change.run(0);
        cell.done = false;
        reader.join();
        return cell.value == expected;
    }

    static void awaitReader(Cell cell) {
        while (!cell.done) {
            Thread.yield();
        }
    }

    static boolean finalSetLate() throws Exception {
        Cell cell = new Cell();
        return seesChange(cell, index -> new Late(cell, () -> awaitReader(cell)), 7);
    }

    static boolean finalSetByReflection() throws Exception {
        Cell cell = new Cell();
        return seesChange(cell, index -> {
            Late late = new Late(new Cell(), () -> { });
            cell.published = late;
            awaitReader(cell);
            java.lang.reflect.Field field = Late.class.getDeclaredField("value");
            field.setAccessible(true);
            field.setInt(late, 8);
        }, 8);
    }

    /** The fence drops lines whose puts have only just begun, and the next round fetches them again. */
    static boolean rereadAfterFence() throws Exception {
        int[] counts = new int[128];
        together(1, index -> {
            for (int round = 0; round < 20; round++) {
                for (int i = 0; i < counts.length; i += 2) {
                    counts[i]++;
                }
                VarHandle.fullFence();
            }
        });
        return java.util.Arrays.stream(counts).sum() == 20 * 64;
    }

    /** The last of many writes to one variable is the one that stays. */
    static boolean repeatedWrites() throws Exception {
        Cell cell = new Cell();
        for (int round = 0; round < 10; round++) {
            together(1, index -> {
                for (int i = 1; i <= 20; i++) {
                    cell.value = i;
                }
            });
            if (cell.value != 20) {
                return false;
            }
        }
        return true;
    }

    static boolean neighbouringBytes() throws Exception {
        byte[] bytes = new byte[4];
        together(4, index -> {
            for (int i = 0; i < 50; i++) {
                bytes[index]++;
                VarHandle.fullFence();
            }
        });
        return bytes[0] == 50 && bytes[1] == 50 && bytes[2] == 50 && bytes[3] == 50;
    }

    /** Two waiters have left, by a timeout and by an interrupt, so the only notification is for the third. */
    static boolean notifyAfterOthersLeft() throws Exception {
        Cell cell = new Cell();
        Thread[] waiters = new Thread[3];
        for (int i = 0; i < waiters.length; i++) {
            Thread waiter = waiters[i] = start(i, index -> {
                synchronized (cell) {
                    try {
                        cell.wait(index == 0 ? 5 : 60_000);
                    } catch (InterruptedException expected) {
                        cell.value++;
                    }
                }
            });
            while (waiter.isAlive() && waiter.getState() != Thread.State.TIMED_WAITING) {
                Thread.yield();
            }
        }
        waiters[1].interrupt();
        waiters[0].join();
        waiters[1].join();
        synchronized (cell) {
            cell.notify();
        }
        waiters[2].join(30_000);
        return !waiters[2].isAlive() && cell.value == 1;
    }

    static boolean escapeWhileLocked() throws Exception {
        Cell own = new Cell();
        Thread rival;
        synchronized (own) {
            rival = start(0, index -> {
                synchronized (own) {
                    own.neighbour = own.value;
                }
            });
            Thread.sleep(5);
            own.value = 1;
        }
        rival.join();
        return own.neighbour == 1;
    }

    /** A manager has hundreds of threads to wake at once, while their cores flood it with requests. */
    static boolean floodsBothWays() throws Exception {
        int sleepers = 400 * WORKERS;
        Cell[] cells = new Cell[WORKERS];
        java.util.Arrays.setAll(cells, index -> new Cell());
        long alarm = System.nanoTime() + 200_000_000;
        together(sleepers + WORKERS, index -> {
            if (index >= WORKERS) {
                LockSupport.parkNanos(alarm - System.nanoTime());
                return;
            }
            Cell cell = cells[index];
            LockSupport.parkNanos(alarm - 200_000 - System.nanoTime());
            synchronized (cell) {
                for (; cell.value < 3000; cell.value++) {
                    cell.notify();
                }
            }
        });
        return java.util.Arrays.stream(cells).allMatch(cell -> cell.value == 3000);
    }

    static final class Frozen {
        final int[] values;

        Frozen(int[] values) {
            values[0] = 1;
            this.values = values;
        }
    }

    /** The reader has cached the array before the constructor fills it, and gets the object by a race. */
    static boolean behindFinalField() throws Exception {
        int[] older = new int[1];
        Cell result = new Cell();
        together(1, reader -> {
            Cell slot = new Cell();
            Thread writer = start(0, index -> {
                Thread.sleep(1);
                slot.reference = new Frozen(older);
            });
            long deadline = System.nanoTime() + 3_000_000;
            while (slot.reference == null && System.nanoTime() < deadline) {
                result.neighbour = older[0];
            }
            if (slot.reference == null) {
                writer.join();
            }
            result.value = ((Frozen) slot.reference).values[0];
        });
        return result.value == 1;
    }

    /** One thread's atomics on a byte must not undo the plain writes that the home makes beside it. */
    static boolean atomicBesidePlain() throws Exception {
        byte[] bytes = new byte[4];
        Cell cell = new Cell();
        Thread updater = start(0, index -> {
            for (int i = 0; i < 100; i++) {
                BYTES.compareAndSet(bytes, 0, (byte) i, (byte) (i + 1));
            }
            cell.done = true;
        });
        byte expected = 0;
        while (!cell.done) {
            for (int i = 0; i < 50; i++) {
                bytes[1]++;
                expected++;
            }
        }
        updater.join();
        return bytes[0] == 100 && bytes[1] == expected;
    }

    /** One thread uses a variable in every mode by turns, as {@code ForkJoinPool} does. */
    static boolean mixedModes() throws Exception {
        int[] cell = new int[1];
        together(1, index -> {
            for (int i = 0; i < 10; i++) {
                cell[0]++;
                INTS.compareAndSet(cell, 0, 4 * i + 1, 4 * i + 2);
                INTS.setVolatile(cell, 0, cell[0] + 1);
                cell[0]++;
                VarHandle.releaseFence();
            }
        });
        return cell[0] == 40;
    }

    /** Each thread hands a block of fresh writes to the next through a volatile. */
    static boolean relay() throws Exception {
        int[] block = new int[64];
        Cell turn = new Cell();
        turn.published = 0;
        together(WORKERS, index -> {
            for (int round = index; round < 10 * WORKERS; round += WORKERS) {
                while (!turn.published.equals(round)) {
                    Thread.yield();
                }
                for (int i = 0; i < block.length; i += 2) {
                    block[i]++;
                }
                turn.published = round + 1;
            }
        });
        return java.util.Arrays.stream(block).sum() == 10 * WORKERS * 32;
    }

    /** Nothing synchronizes for a long time, so only a move to another core has to bring writes along. */
    static boolean longStretch() throws Exception {
        int[] counts = new int[2 * WORKERS];
        together(counts.length, index -> {
            for (int i = 0; i < 5000; i++) {
                counts[index]++;
            }
        });
        return java.util.Arrays.stream(counts).allMatch(count -> count == 5000);
    }

    /** Starts in a loop wait for nobody. There are more than workers, and only the threads keep their objects. */
    static boolean startedInALoop() throws Exception {
        int[] given = new int[40];
        AtomicInteger sum = new AtomicInteger();
        CountDownLatch begun = new CountDownLatch(1);
        CountDownLatch ended = new CountDownLatch(given.length);
        for (int i = 0; i < given.length; i++) {
            given[i] = i + 1;
            start(i, index -> {
                sum.addAndGet(given[index]);
                begun.await();
                ended.countDown();
            });
            if (i % 16 == 4) {
                System.gc();
            }
        }
        begun.countDown();
        ended.await();
        return sum.get() == 20 * 41;
    }

    /** A few stores to a busy home's array need no copy of it, but the copy that is then fetched must have them. */
    static boolean storedThenRead() throws Exception {
        int[] table = new int[4096];
        int[] rows = new int[WORKERS * 1024];
        boolean[] wrong = new boolean[WORKERS];
        together(WORKERS, index -> {
            int row = 1024 * index + 128;
            for (int round = 1; round <= 20; round++) {
                VarHandle.fullFence();
                int at = row + round;
                for (int i = 0; i < table.length; i += 128) {
                    at += table[i];
                }
                rows[at] = round;
                rows[at + 1] = round;
                wrong[index] |= rows[row + round + table[0]] != round;
            }
        });
        return java.util.Arrays.equals(wrong, new boolean[WORKERS]);
    }

    /** Takes time without synchronizing. */
    static void busy(long nanos) {
        for (long end = System.nanoTime() + nanos; System.nanoTime() < end; ) {
            Math.sqrt(end);
        }
    }

    /** An object's home counts on it alone at first, and goes on when the others come. */
    static boolean countedAtHome() throws Exception {
        AtomicInteger count = new AtomicInteger();
        Cell cell = new Cell();
        Thread other = start(0, index -> {
            while (count.get() < 2000) {
                Thread.yield();
            }
            for (int i = 0; i < 200; i++) {
                count.incrementAndGet();
            }
            cell.done = true;
        });
        int own = 0;
        for (; !cell.done; own++) {
            count.incrementAndGet();
        }
        other.join();
        return count.get() == own + 200;
    }

    /** A counter's home takes turns with another core, and learns of them only by its own additions. */
    static boolean turnsWithHome() throws Exception {
        AtomicInteger turns = new AtomicInteger();
        Cell box = new Cell();
        Thread other = start(0, index -> {
            Cell cell = new Cell();
            box.published = cell;
            for (int i = 1; i <= 30; i++) {
                busy(100_000);
                cell.value = i;
                turns.getAndAdd(1);
                while (turns.get() >> 16 < i) {
                    Thread.sleep(0, 1);
                }
            }
        });
        while (box.published == null) {
            Thread.yield();
        }
        Cell cell = (Cell) box.published;
        boolean holds = true;
        for (int i = 1; i <= 30; i++) {
            while ((turns.getAndAdd(0) & 0xFFFF) < i) {
                busy(10_000);
            }
            holds &= cell.value == i;
            turns.getAndAdd(1 << 16);
        }
        other.join();
        return holds;
    }

    /** A thread that has had a monitor to itself is computing, waiting on it, or gone, when another wants it. */
    static boolean lockedAfterOneAlone() throws Exception {
        Cell[] cells = {new Cell(), new Cell(), new Cell()};
        together(2, index -> {
            for (Cell cell : cells) {
                while (index == 1 && !cell.done) {
                    Thread.sleep(0, 50_000);
                }
                for (int i = 0; i < 2000; i++) {
                    synchronized (cell) {
                        synchronized (cell) {
                            cell.value++;
                        }
                        if (index == 0 && i == 1990) {
                            cell.done = true;
                        }
                        if (cell == cells[1] && i == 1995) {
                            cell.wait(1);
                        }
                    }
                }
                busy(cell == cells[0] ? 3_000_000 : 0);
            }
        });
        return java.util.Arrays.stream(cells).allMatch(cell -> cell.value == 4000);
    }

    /** Readers go over a table in every round. In some rounds its home, or else one of them, changes it first. */
    static boolean tableReread(boolean byHome) throws Exception {
        int[] table = new int[4096];
        int rounds = 12;
        AtomicInteger begun = new AtomicInteger();
        AtomicInteger ended = new AtomicInteger();
        boolean[] wrong = new boolean[2];
        Part lead = round -> {
            while (ended.get() < 2 * round) {
                Thread.yield();
            }
            if (round > 4 && (byHome || round == 5)) {
                java.util.Arrays.fill(table, round);
            }
            begun.set(round + 1);
        };
        Part read = index -> {
            for (int round = 0; round < rounds; round++) {
                if (!byHome && index == 0) {
                    lead.run(round);
                }
                while (begun.get() <= round) {
                    Thread.yield();
                }
                for (int i = 0; i < table.length; i += 64) {
                    wrong[index] |= table[i] != (round < 5 ? 0 : byHome ? round : 5);
                }
                ended.incrementAndGet();
            }
        };
        Thread[] readers = {start(0, read), start(1, read)};
        for (int round = 0; byHome && round < rounds; round++) {
            lead.run(round);
        }
        for (Thread reader : readers) {
            reader.join();
        }
        return !wrong[0] && !wrong[1];
    }

    /** Each thread alone writes a row, and reads the other's. In one round each writes to the other's row too. */
    static boolean rowsChangingHands() throws Exception {
        int[][] rows = new int[2][1024];
        AtomicInteger met = new AtomicInteger();
        boolean[] wrong = new boolean[2];
        together(2, index -> {
            int[] own = rows[index];
            int[] other = rows[1 - index];
            for (int round = 1; round <= 12; round++) {
                for (int i = 0; i < own.length; i += 64) {
                    own[i]++;
                    if (round == 8) {
                        other[i + 1] = round;
                    }
                }
                for (met.incrementAndGet(); met.get() < 4 * round - 2; ) {
                    Thread.yield();
                }
                for (int i = 0; i < own.length; i += 64) {
                    wrong[index] |= own[i] != round || other[i] != round || own[i + 1] != (round < 8 ? 0 : 8);
                }
                for (met.incrementAndGet(); met.get() < 4 * round; ) {
                    Thread.yield();
                }
            }
        });
        return !wrong[0] && !wrong[1];
    }

    /** A map's entry publishes what its writer wrote before, though no lock is released meanwhile. */
    static boolean valueReplacedInMap() throws Exception {
        Cell[] cells = new Cell[40];
        java.util.Arrays.setAll(cells, i -> new Cell());
        java.util.Map<Integer, Cell> map = new java.util.concurrent.ConcurrentHashMap<>();
        map.put(0, cells[0]);
        AtomicInteger seen = new AtomicInteger();
        boolean[] wrong = new boolean[1];
        together(2, index -> {
            for (int round = 1; round < cells.length; round++) {
                Cell cell = cells[round];
                if (index == 0) {
                    map.compute(0, (key, old) -> {
                        cell.value = 1;
                        return cell;
                    });
                    while (seen.get() < round) {
                        Thread.yield();
                    }
                } else {
                    while (map.get(0) != cell) {
                        Thread.onSpinWait();
                    }
                    wrong[0] |= cell.value != 1;
                    seen.set(round);
                }
            }
        });
        return !wrong[0];
    }

    /** Objects that were fetched before they were needed are dropped like any others, and replace no copy. */
    static boolean listReread() throws Exception {
        Cell[] cells = new Cell[100];
        java.util.Arrays.setAll(cells, i -> i % 10 == 9 ? cells[i - 9] : new Cell());
        together(4, index -> {
            for (int round = 0; round < 5; round++) {
                synchronized (cells) {
                    for (int i = 0; i < cells.length; i++) {
                        cells[i].value++;
                    }
                }
            }
        });
        return java.util.Arrays.stream(cells).mapToInt(cell -> cell.value).sum() == 20 * 120;
    }

    static void check(String[] chosen, String name, Scenario scenario) throws Exception {
        if (chosen.length == 0 || chosen[0].equals(name)) {
            System.out.println(name + (scenario.holds() ? " holds" : " FAILS"));
        }
    }

    public static void main(String[] chosen) throws Exception {
        check(chosen, "refilled-while-waiting", Pitfalls::refilledWhileWaiting);
        check(chosen, "reread-after-fence", Pitfalls::rereadAfterFence);
        check(chosen, "repeated-writes", Pitfalls::repeatedWrites);
        check(chosen, "neighbouring-bytes", Pitfalls::neighbouringBytes);
        check(chosen, "notify-after-others-left", Pitfalls::notifyAfterOthersLeft);
        check(chosen, "escape-while-locked", Pitfalls::escapeWhileLocked);
        check(chosen, "floods-both-ways", Pitfalls::floodsBothWays);
        check(chosen, "behind-final-field", Pitfalls::behindFinalField);
        check(chosen, "atomic-beside-plain", Pitfalls::atomicBesidePlain);
        check(chosen, "mixed-modes", Pitfalls::mixedModes);
        check(chosen, "relay", Pitfalls::relay);
        check(chosen, "long-stretch", Pitfalls::longStretch);
        check(chosen, "flag-after-many-reads", Pitfalls::flagAfterManyReads);
        check(chosen, "counted-together", Pitfalls::countedTogether);
        check(chosen, "counted-after-one-alone", Pitfalls::countedAfterOneAlone);
        check(chosen, "final-set-late", Pitfalls::finalSetLate);
        check(chosen, "final-set-by-reflection", Pitfalls::finalSetByReflection);
        check(chosen, "started-in-a-loop", Pitfalls::startedInALoop);
        check(chosen, "counted-at-home", Pitfalls::countedAtHome);
        check(chosen, "locked-after-one-alone", Pitfalls::lockedAfterOneAlone);
        check(chosen, "table-changed-by-reader", () -> tableReread(false));
        check(chosen, "table-changed-by-home", () -> tableReread(true));
        check(chosen, "rows-changing-hands", Pitfalls::rowsChangingHands);
        check(chosen, "value-replaced-in-map", Pitfalls::valueReplacedInMap);
        check(chosen, "list-reread", Pitfalls::listReread);
        check(chosen, "stored-then-read", Pitfalls::storedThenRead);
        check(chosen, "turns-with-home", Pitfalls::turnsWithHome);
    }
}
