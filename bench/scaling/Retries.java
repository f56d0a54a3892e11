import java.util.concurrent.atomic.AtomicLong;

/** A thread on each core adds its results to one atomic by compare-and-set. Argument: the scale of the work. */
public class Retries {
    public static void main(String[] args) throws InterruptedException {
        Team team = new Team(Runtime.getRuntime().availableProcessors());
        int items = (int) Math.ceil(4_000 * Double.parseDouble(args[0]));
        AtomicLong done = new AtomicLong();
        long time = team.time(member -> {
            for (int item = member; item < items; item += team.size) {
                int x = item;
                for (int i = 0; i < 5_000; i++) {
                    x = x * 1103515245 + 12345;
                    x ^= x >>> 13;
                }
                done.accumulateAndGet((long) x << 32 | 1, Long::sum);
            }
        });
        Team.report(time, done.get(), (int) done.get() == items);
    }
}
