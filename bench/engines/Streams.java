import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Sequential streams of numbers, records and strings. Argument: rounds. */
public class Streams {
    record Sale(String item, int region, int amount) {}

    public static void main(String[] args) {
        long total = 0;
        for (int round = Integer.parseInt(args[0]); round > 0; round--) {
            int salt = round;
            total += IntStream.range(0, 20_000).map(i -> i * salt).filter(i -> i % 3 != 0).asLongStream().sum();
            List<Sale> sales = IntStream.range(0, 4000)
                    .mapToObj(i -> new Sale("item" + i % 97, i % 7, i * salt % 1009))
                    .toList();
            Map<String, Integer> byItem =
                    sales.stream().collect(Collectors.groupingBy(Sale::item, Collectors.summingInt(Sale::amount)));
            total += byItem.get("item5") + sales.stream()
                    .filter(sale -> sale.region() < 3)
                    .sorted(Comparator.comparingInt(Sale::amount).reversed())
                    .map(Sale::item)
                    .distinct()
                    .collect(Collectors.joining(","))
                    .hashCode();
        }
        System.out.println("result " + total);
    }
}
