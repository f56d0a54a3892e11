// Prints the ten commonest words of standard input, counted by a thread pool in a concurrent map.
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

public class WordCount {
    static final Pattern WORD = Pattern.compile("\\p{L}+");

    public static void main(String[] args) throws InterruptedException {
        Map<String, Integer> counts = new ConcurrentHashMap<>();
        ExecutorService pool = Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        input.lines().forEach(line -> pool.execute(() -> count(line, counts)));
        pool.shutdown();
        pool.awaitTermination(1, TimeUnit.DAYS);

        counts.entrySet().stream()
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed().thenComparing(Map.Entry::getKey))
                .limit(10)
                .forEach(entry -> System.out.printf("%5d %s%n", entry.getValue(), entry.getKey()));
    }

    static void count(String line, Map<String, Integer> counts) {
        WORD.matcher(line.toLowerCase(Locale.ROOT)).results().forEach(word -> counts.merge(word.group(), 1, Integer::sum));
    }
}
