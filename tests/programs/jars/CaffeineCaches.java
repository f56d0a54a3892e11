// Caffeine, which computes the names of its classes from each cache's settings.
// jars: caffeine
// board: host
import com.github.benmanes.caffeine.cache.*;
import java.util.*;
import java.util.concurrent.TimeUnit;

public class CaffeineCaches {
    static long now;

    public static void main(String[] args) throws Exception {
        List<String> removed = new ArrayList<>();
        Cache<String, String> timed = Caffeine.newBuilder().executor(Runnable::run).ticker(() -> now).expireAfterWrite(5, TimeUnit.SECONDS)
                .weakKeys().softValues().<String, String>removalListener((key, value, cause) -> removed.add(key + cause)).build();
        timed.put("a", "1");
        timed.put("a", "2");
        now = 6_000_000_000L;
        timed.cleanUp();
        System.out.println(timed.getIfPresent("a") + " " + removed);
        LoadingCache<Integer, String> weighed = Caffeine.newBuilder().executor(Runnable::run).recordStats().maximumWeight(10)
                .<Integer, String>weigher((key, value) -> value.length()).build("x"::repeat);
        System.out.println(new TreeMap<>(weighed.getAll(List.of(1, 2, 3))) + " " + weighed.stats().missCount());
        AsyncLoadingCache<Integer, Integer> later = Caffeine.from("maximumSize=5,expireAfterAccess=1h").buildAsync(key -> key * key);
        System.out.println(later.get(12).get());
    }
}
