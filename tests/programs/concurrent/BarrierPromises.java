import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;

/** What CyclicBarrier, Phaser and CountDownLatch promise, in a crowd and when things go wrong. */
public class BarrierPromises {
    interface Body { void run(int me) throws Exception; }

    static void team(int size, Body body) throws Exception {
        List<FutureTask<Object>> members = new ArrayList<>();
        for (int k = 0; k < size; k++) {
            int me = k;
            members.add(start(() -> { body.run(me); return null; }));
        }
        for (FutureTask<Object> member : members) member.get();
    }

    static FutureTask<Object> start(Callable<Object> body) {
        FutureTask<Object> task = new FutureTask<>(body);
        new Thread(task).start();
        return task;
    }

    static Object outcome(Callable<Object> body) {
        try {
            return body.call();
        } catch (Exception e) {
            return (e instanceof ExecutionException ? e.getCause() : e).getClass().getSimpleName();
        }
    }

    static FutureTask<Object> waiterAt(CyclicBarrier barrier) {
        FutureTask<Object> waiter = start(barrier::await);
        while (barrier.getNumberWaiting() == 0) Thread.yield();
        return waiter;
    }

    static String counts(Phaser phaser) {
        return phaser.toString().substring(phaser.toString().indexOf('['));
    }

    static int trips;

    public static void main(String[] args) throws Exception {
        rounds();
        crowd();
        breaking();
        phases();
        tiers();
        latches();
    }

    static void rounds() throws Exception {
        int[] cells = new int[7], total = {0};
        AtomicInteger indices = new AtomicInteger();
        CyclicBarrier step = new CyclicBarrier(7, () -> total[0] += Arrays.stream(cells).sum());
        team(7, me -> {
            for (int round = 0; round < 10; round++) {
                cells[me] = total[0] % 100 + me;
                indices.addAndGet(step.await());
            }
        });
        System.out.println("rounds " + total[0] + " " + indices);

        CyclicBarrier triples = new CyclicBarrier(3, () -> trips++);
        team(12, me -> triples.await());
        System.out.println("more threads than parties " + trips + " " + triples.getNumberWaiting());

        ForkJoinPool pool = new ForkJoinPool(1);
        CyclicBarrier inPool = new CyclicBarrier(3);
        int sum = 0;
        for (Future<Integer> index : pool.invokeAll(Collections.<Callable<Integer>>nCopies(3, inPool::await))) sum += index.get();
        pool.shutdown();
        System.out.println("in a smaller pool " + sum);
    }

    /** Enough threads to wait in several lanes. */
    static void crowd() throws Exception {
        CyclicBarrier barrier = new CyclicBarrier(36);
        Phaser phaser = new Phaser();
        AtomicInteger sum = new AtomicInteger();
        team(36, me -> {
            phaser.register();
            for (int round = 0; round < 3; round++) sum.addAndGet(barrier.await() + phaser.arriveAndAwaitAdvance());
        });
        System.out.println("crowd " + sum + " " + counts(phaser));
    }

    static void breaking() throws Exception {
        CyclicBarrier three = new CyclicBarrier(3);
        FutureTask<Object> waiter = waiterAt(three);
        System.out.println("timeout " + outcome(() -> three.await(100, TimeUnit.MICROSECONDS)) + " " + outcome(waiter::get)
                + " " + three.isBroken() + " " + three.getNumberWaiting());
        Thread.currentThread().interrupt();
        System.out.println("still broken " + outcome(three::await) + " " + Thread.interrupted());
        three.reset();
        waiter = waiterAt(three);
        three.reset();
        System.out.println("reset " + outcome(waiter::get) + " " + three.isBroken());
        waiter = waiterAt(three);
        Thread.currentThread().interrupt();
        System.out.println("interrupt " + outcome(three::await) + " " + Thread.interrupted() + " " + outcome(waiter::get));

        CyclicBarrier failing = new CyclicBarrier(2, () -> { throw new IllegalStateException(); });
        waiter = waiterAt(failing);
        System.out.println("action throws " + outcome(failing::await) + " " + outcome(waiter::get) + " " + failing.isBroken());

        CyclicBarrier[] own = {null};
        own[0] = new CyclicBarrier(2, () -> {
            System.out.println("in the action " + own[0].getNumberWaiting() + " " + own[0].isBroken());
            own[0].reset();
        });
        waiter = waiterAt(own[0]);
        System.out.println("action resets " + outcome(own[0]::await) + " " + outcome(waiter::get) + " " + own[0].isBroken());
    }

    static void phases() throws Exception {
        List<Integer> parties = new ArrayList<>();
        Phaser shrinking = new Phaser(6) {
            @Override
            protected boolean onAdvance(int phase, int registered) {
                parties.add(getRegisteredParties());
                return registered == 0;
            }
        };
        team(6, me -> {
            for (int phase = 0; phase < me; phase++) shrinking.arriveAndAwaitAdvance();
            shrinking.arriveAndDeregister();
        });
        System.out.println("shrinking " + parties + " " + counts(shrinking) + " " + (shrinking.register() < 0));

        Phaser open = new Phaser(1);
        team(10, me -> { open.bulkRegister(2); open.arrive(); open.arriveAndDeregister(); });
        System.out.println("registering " + counts(open) + " " + outcome(() -> open.bulkRegister(65_530)));
        System.out.println("waiting " + outcome(() -> open.awaitAdvanceInterruptibly(0, 100, TimeUnit.MICROSECONDS)));
        FutureTask<Object> waiter = start(() -> open.awaitAdvance(0) < 0);
        open.forceTermination();
        System.out.println("terminated " + waiter.get() + " " + outcome(new Phaser()::arrive));
    }

    static void tiers() throws Exception {
        Phaser root = new Phaser();
        Phaser[] leaves = {new Phaser(root, 3), new Phaser(root, 3), new Phaser(new Phaser(root), 3)};
        int[][] cells = new int[2][9];
        team(9, me -> {
            for (int phase = 0; phase < 6; phase++) {
                cells[1 - phase % 2][me] = cells[phase % 2][(me + 4) % 9] * 3 + me;
                leaves[me / 3].arriveAndAwaitAdvance();
            }
        });
        System.out.println("tiers " + Arrays.toString(cells[0]) + " " + counts(root) + " " + counts(leaves[2]));
        team(3, me -> leaves[0].arriveAndDeregister());
        System.out.println("a leaf leaves " + counts(root) + ", and returns in " + leaves[0].register() + " " + counts(root));
        leaves[0].arrive();
        System.out.println("once too often " + outcome(leaves[0]::arriveAndDeregister) + " " + counts(leaves[0]));
    }

    static void latches() throws Exception {
        CountDownLatch ready = new CountDownLatch(8);
        int[] cells = new int[8];
        AtomicInteger seen = new AtomicInteger();
        team(8, me -> {
            cells[me] = me;
            ready.countDown();
            ready.await();
            ready.countDown();
            seen.addAndGet(Arrays.stream(cells).sum());
        });
        Thread.currentThread().interrupt();
        System.out.println("latch " + seen + " " + ready.getCount() + " " + outcome(() -> ready.await(0, TimeUnit.SECONDS))
                + " " + new CountDownLatch(1).await(100, TimeUnit.MICROSECONDS));
    }
}
