// cores: 8
// board: host
// stress: no
import java.util.HashSet;
import java.util.Set;

/**
 * One thread fills a set that outgrows its core's heap. Each look-up leaves a dead box between live
 * objects, so the full heap has many holes that are just too small for an entry.
 * Arguments: the number of entries, and "plain" to leave the look-ups out.
 */
public class FullHeapHoles {
    public static void main(String[] args) {
        int count = args.length > 0 ? Integer.parseInt(args[0]) : 400_000;
        boolean plain = args.length > 1;
        Set<Long> seen = new HashSet<>();
        for (long i = 0; i < count; i++) {
            long key = i * 0x9E3779B97F4A7C15L;
            if (plain || !seen.contains(key)) {
                seen.add(key);
            }
        }
        System.out.println(seen.size());
    }
}
