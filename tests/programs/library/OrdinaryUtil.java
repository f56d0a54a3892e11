// The ordinary use of what the manual lists for java.util and its subpackages.
import java.io.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.*;
import java.util.concurrent.locks.*;
import java.util.random.*;
import java.util.regex.*;
import java.util.stream.*;

@SuppressWarnings({"deprecation", "removal", "serial"})
public class OrdinaryUtil {
    volatile long ticks;
    volatile String state = "old";

    static void show(String what, Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Throwable thrown) {
            System.out.println(what + " threw " + thrown.getClass().getName());
        }
    }

    public static void main(String[] args) {
        show("collections", () -> new TreeMap<>(Map.of("b", 2, "a", 1)) + " " + new PriorityQueue<>(Set.of(3, 1, 2)).peek() + " " + new WeakHashMap<>(Map.of(1, 2)));
        show("Formatter", () -> String.format("%,10.2f|%-4s|%08x|%e|%b|%c", 1234.5, "ab", 255, 0.001, null, 'c') + String.format(Locale.GERMANY, "|%d", 12));
        show("Scanner", () -> {
            Scanner in = new Scanner("7 1,234.5 rest of it");
            return in.nextInt() + in.nextDouble() + in.nextLine();
        });
        show("Random", () -> new Random(1).nextGaussian() + " " + new Random(2).ints(3, 0, 10).boxed().toList() + new SplittableRandom(3).nextInt(100));
        show("generators", () -> RandomGenerator.getDefault().nextInt(1) + " " + new SplittableRandom(4).split().nextExponential() + " " + ThreadLocalRandom.current().nextInt(1));
        show("BitSet", () -> BitSet.valueOf(new byte[] {5, 1}) + " " + BitSet.valueOf(new long[] {258}).toByteArray().length);
        show("UUID", () -> UUID.nameUUIDFromBytes(new byte[1]) + " " + UUID.randomUUID().version());
        show("Base64 and hex", () -> HexFormat.ofDelimiter(":").formatHex(Base64.getMimeDecoder().decode("AQID")));
        show("Timer", () -> {
            Timer timer = new Timer();
            CountDownLatch ticks = new CountDownLatch(3);
            timer.scheduleAtFixedRate(new TimerTask() {
                @Override public void run() { ticks.countDown(); }
            }, 1, 1);
            ticks.await();
            timer.cancel();
            return "ticked";
        });
        show("Properties", () -> {
            Properties properties = new Properties();
            properties.load(new StringReader("# note\nkey = two \\\n words"));
            StringWriter stored = new StringWriter();
            properties.store(stored, "title");
            return stored.toString().lines().skip(2).toList();
        });
        show("executors", () -> {
            ScheduledExecutorService pool = Executors.newScheduledThreadPool(2);
            try {
                return pool.schedule(() -> "late", 1, TimeUnit.MILLISECONDS).get() + pool.invokeAny(List.of(() -> 1));
            } finally {
                pool.shutdown();
            }
        });
        show("futures", () -> CompletableFuture.supplyAsync(() -> 20).thenCombine(new CompletableFuture<Integer>().completeOnTimeout(1, 1, TimeUnit.MILLISECONDS), Integer::sum).get());
        show("flows", () -> {
            List<Integer> seen = new CopyOnWriteArrayList<>();
            SubmissionPublisher<Integer> publisher = new SubmissionPublisher<>();
            Future<?> done = publisher.consume(seen::add);
            publisher.submit(1);
            publisher.close();
            done.get();
            return seen;
        });
        show("concurrent maps", () -> new ConcurrentSkipListMap<>(Map.of(1, 2, 3, 4)).ceilingKey(2) + " " + new ConcurrentHashMap<>(Map.of(1, 2)).reduceValues(1, Integer::sum));
        show("updaters", () -> {
            OrdinaryUtil target = new OrdinaryUtil();
            return AtomicLongFieldUpdater.newUpdater(OrdinaryUtil.class, "ticks").incrementAndGet(target)
                    + AtomicReferenceFieldUpdater.newUpdater(OrdinaryUtil.class, String.class, "state").getAndSet(target, "new");
        });
        show("atomics", () -> new AtomicStampedReference<>("a", 1).attemptStamp("a", 2) + " " + new DoubleAccumulator(Math::max, 2).get());
        show("locks", () -> new StampedLock().tryOptimisticRead() != 0 && new ReentrantReadWriteLock().writeLock().tryLock(1, TimeUnit.SECONDS));
        show("regex", () -> Pattern.compile("(?i)(?<word>\\p{IsLatin}+)\\b").matcher("ab cd").replaceAll("<${word}>") + "e\u0301".matches("\\X"));
        show("streams", () -> IntStream.range(0, 100).parallel().boxed().collect(Collectors.groupingBy(n -> n % 3, Collectors.counting())));
        show("statistics", () -> DoubleStream.of(1, 2).summaryStatistics());
    }
}
