import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.AtomicBoolean;

/** Walks over a shared ConcurrentHashMap meet their own thread's changes, and every entry that others leave alone. */
public class WalkingMap {
    static volatile Object published;

    record Clash(int id) implements Comparable<Clash> {
        @Override
        public int hashCode() {
            return id < 40 ? 77 : id * 3;
        }

        @Override
        public int compareTo(Clash other) {
            return Integer.compare(id, other.id);
        }
    }

    /** Filled by another thread, so that its entries lie on another core. */
    static <K> ConcurrentHashMap<K, Integer> shared(int size, java.util.function.IntFunction<K> key) throws Exception {
        ConcurrentHashMap<K, Integer> map = new ConcurrentHashMap<>();
        published = map;
        Thread filler = new Thread(() -> {
            for (int i = 0; i < size; i++) map.put(key.apply(i), i);
        });
        filler.start();
        filler.join();
        return map;
    }

    public static void main(String[] args) throws Exception {
        ConcurrentHashMap<Integer, Integer> map = shared(300, i -> i * 7);
        System.out.println("order " + new ArrayList<>(map.keySet()).hashCode() + " " + map.toString().hashCode());
        System.out.println("trees " + shared(200, Clash::new).values().toString().hashCode());

        long seen = 0;
        for (Map.Entry<Integer, Integer> entry : map.entrySet()) {
            seen = seen * 31 + entry.getKey() + entry.getValue();
            if (entry.getValue() % 37 == 0) map.replaceAll((key, value) -> value + 1);
            if (entry.getKey() % 41 == 0) map.remove(entry.getKey() + 14);
            if (entry.getKey() % 53 == 0) map.put(entry.getKey() + 3, -5);
        }
        System.out.println("changed ahead " + seen + " " + map.size());

        seen = 0;
        int steps = 0;
        for (int value : map.values()) {
            seen = seen * 31 + value;
            if (++steps == 100) {
                for (int i = 0; i < 700; i++) map.put(5000 + i, i);
            }
        }
        System.out.println("grown meanwhile " + seen + " " + steps);

        ConcurrentHashMap<Integer, Integer> chained = shared(900, i -> i % 300 * 5 + i / 300 * 2048);
        long[] met = {0};
        chained.entrySet().stream().forEach(entry -> {
            met[0] = met[0] * 31 + entry.getKey() + entry.getValue();
            if (entry.getKey() % 97 == 0) chained.computeIfPresent(entry.getKey() + 2048, (key, value) -> -value);
            if (entry.getKey() % 101 == 0) chained.remove(entry.getKey() + 5);
            if (entry.getKey() % 211 == 0) entry.setValue(0);
        });
        System.out.println("streamed " + met[0] + " " + chained.hashCode());

        map.keySet().removeIf(key -> key % 19 == 0);
        Spliterator<Integer> back = map.values().spliterator();
        long[] sum = {0};
        for (int i = 0; i < 50; i++) back.tryAdvance(value -> sum[0] += value);
        back.trySplit().forEachRemaining(value -> sum[0] += value);
        back.forEachRemaining(value -> sum[0] += value);
        System.out.println("split " + sum[0] + " " + map.reduceValuesToLong(100, value -> value, 0, Long::sum));

        ConcurrentHashMap<Integer, Integer> busy = shared(100, i -> i);
        AtomicBoolean done = new AtomicBoolean();
        Thread writer = new Thread(() -> {
            for (int i = 0; i < 600; i++) {
                busy.put(1000 + i, i);
                busy.remove(1000 + i - i % 3 - 1);
            }
            done.set(true);
        });
        writer.start();
        boolean whole = true;
        do {
            whole &= busy.keySet().stream().filter(key -> key < 100).count() == 100;
        } while (!done.get());
        writer.join();
        System.out.println("each steady entry once " + whole);

        Thread made = Executors.defaultThreadFactory().newThread(() -> {});
        System.out.println(made.getName() + " " + made.isDaemon() + " " + made.getPriority());
        made.setName("renamed");
        System.out.println(made.getName() + " " + new Thread(() -> {}).getName());
    }
}
