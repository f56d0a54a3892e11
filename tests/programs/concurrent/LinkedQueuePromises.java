import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;

/** What LinkedBlockingQueue promises in a crowd, and a pool that runs on one at its shutdown. */
public class LinkedQueuePromises {
    static final int EACH = 60;

    static <T> FutureTask<T> start(Callable<T> body) {
        FutureTask<T> task = new FutureTask<>(body);
        new Thread(task).start();
        return task;
    }

    public static void main(String[] args) throws Exception {
        for (int capacity : new int[] {1, 5, Integer.MAX_VALUE}) crowd(new LinkedBlockingQueue<>(capacity));
        removal();
        shutdown();
        idling();
    }

    /** Each element must leave once, by a consumer or by removal, and each producer's in order. */
    static void crowd(BlockingQueue<Integer> queue) throws Exception {
        List<Future<Integer>> producers = new ArrayList<>(), consumers = new ArrayList<>();
        for (int k = 0; k < 4; k++) {
            int me = k;
            producers.add(start(() -> {
                int removed = 0;
                for (int item = me * EACH; item < (me + 1) * EACH; item++) {
                    if (me % 2 == 0) queue.put(item);
                    else while (!queue.offer(item, 200, TimeUnit.MICROSECONDS)) Thread.yield();
                    if (item % 7 == 0 && queue.remove(item)) removed += item;
                }
                return removed;
            }));
            consumers.add(start(() -> {
                int[] latest = {-1, -1, -1, -1};
                for (int sum = 0; ; ) {
                    Integer item = me % 2 == 0 ? queue.take() : queue.poll(200, TimeUnit.MICROSECONDS);
                    if (item == null) continue;
                    if (item < 0) return sum;
                    if (item <= latest[item / EACH]) throw new AssertionError("out of order");
                    sum += latest[item / EACH] = item;
                }
            }));
        }
        int sum = 0;
        for (Future<Integer> producer : producers) sum += producer.get();
        for (int k = 0; k < 4; k++) queue.put(-1);
        for (Future<Integer> consumer : consumers) sum += consumer.get();
        System.out.println("crowd " + sum + " " + queue.size() + " " + queue.remainingCapacity());
    }

    static void removal() {
        LinkedBlockingQueue<Integer> queue = new LinkedBlockingQueue<>(200);
        for (int i = 0; queue.offer(i); ) i++;
        Iterator<Integer> early = queue.iterator();
        queue.removeIf(i -> i > 2 && i != 150);
        queue.add(200);
        List<Integer> walked = new ArrayList<>(), drained = new ArrayList<>();
        early.forEachRemaining(walked::add);
        System.out.println("removal " + queue + " " + walked + " " + queue.remainingCapacity());
        System.out.println("drain " + queue.drainTo(drained, 4) + " " + drained + " " + queue.peek() + " " + queue.size());
        queue.clear();
        System.out.println("clear " + queue.poll() + " " + queue.remainingCapacity());
    }

    static void shutdown() throws Exception {
        for (int tasks : new int[] {6, 40}) {
            AtomicInteger ran = new AtomicInteger(), ends = new AtomicInteger();
            ThreadPoolExecutor pool = new ThreadPoolExecutor(6, 6, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>()) {
                @Override
                protected void terminated() {
                    ends.incrementAndGet();
                }
            };
            CountDownLatch hold = new CountDownLatch(1);
            Future<Boolean> slow = pool.submit(() -> hold.await(1, TimeUnit.DAYS));
            for (int i = 1; i < tasks; i++) pool.execute(ran::incrementAndGet);
            pool.shutdown();
            // After a race for the last queued task, HotSpot may keep the loser until the pool ends.
            while (ran.get() < tasks - 1 || tasks == 6 && pool.getPoolSize() > 1) Thread.yield();
            System.out.println("one task left " + ran + " " + pool.isTerminating() + " " + pool.getQueue().size());
            hold.countDown();
            System.out.println("terminated " + slow.get() + " " + pool.awaitTermination(1, TimeUnit.DAYS) + " " + ends + " "
                    + pool.getCompletedTaskCount() + " " + pool.getLargestPoolSize());
        }
    }

    /** Timeouts pile up behind a consumer that goes on waiting. */
    static void idling() throws Exception {
        BlockingQueue<String> queue = new LinkedBlockingQueue<>();
        Future<String> patient = start(queue::take);
        int found = 0;
        for (int i = 0; i < 2_200; i++) found += queue.poll(5, TimeUnit.MICROSECONDS) == null ? 0 : 1;
        queue.add("first");
        System.out.println("idling " + found + " " + patient.get() + " " + queue.add("second") + " " + queue);
    }
}
