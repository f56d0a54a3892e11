import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Hash maps, tree maps and lists of boxed numbers. Argument: rounds. */
public class Maps {
    public static void main(String[] args) {
        long total = 0;
        int noise = 1;
        for (int round = Integer.parseInt(args[0]); round > 0; round--) {
            Map<Integer, Integer> counts = new HashMap<>();
            for (int i = 0; i < 6000; i++) counts.merge((noise = noise * 1664525 + 1013904223) >>> 21, 1, Integer::sum);
            TreeMap<Integer, List<Integer>> byRemainder = new TreeMap<>();
            for (Map.Entry<Integer, Integer> entry : counts.entrySet()) {
                byRemainder.computeIfAbsent(entry.getKey() % 509, key -> new ArrayList<>()).add(entry.getValue());
            }
            for (List<Integer> values : byRemainder.tailMap(100).values()) {
                values.sort(null);
                total += values.get(values.size() - 1);
            }
        }
        System.out.println("result " + total);
    }
}
