/** Runs one task on each of several threads, and reports as the benchmarks' driver expects. */
final class Team {
    interface Task {
        void run(int member) throws InterruptedException;
    }

    final int size;
    private int arrived;
    private int generation;

    Team(int size) {
        this.size = size;
    }

    /** Returns the nanoseconds from the first start to the last join. */
    long time(Task task) throws InterruptedException {
        Thread[] threads = new Thread[size];
        for (int i = 0; i < size; i++) {
            int member = i;
            threads[i] = new Thread(() -> {
                try {
                    task.run(member);
                } catch (InterruptedException e) {
                    throw new IllegalStateException(e);
                }
            });
        }
        long start = System.nanoTime();
        for (Thread thread : threads) thread.start();
        for (Thread thread : threads) thread.join();
        return System.nanoTime() - start;
    }

    /** The first of a member's items. Its share ends where the next member's begins. */
    int first(int member, int items) {
        return (int) ((long) items * member / size);
    }

    /** Waits for all the members. */
    synchronized void meet() throws InterruptedException {
        int current = generation;
        if (++arrived == size) {
            arrived = 0;
            generation++;
            notifyAll();
        }
        while (generation == current) wait();
    }

    static void report(long time, long result, boolean valid) {
        if (!valid) throw new AssertionError("the result is wrong");
        System.out.println("time " + time);
        System.out.println("result " + result);
    }

    static long mix(long hash, double value) {
        return hash * 31 + Double.doubleToLongBits(value);
    }
}
