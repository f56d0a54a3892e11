// cores: 8
// board: host
// stress: no
import java.util.*;
/** A recursion that HotSpot's default stack holds, made while the program keeps about 16 MB. */
public class RecursionBesideData {
    static int deepest;
    static long walk(List<int[]> rows, int at, int left, long a, long b) {
        deepest = at;
        if (left == 0) return a + b;
        long own = rows.get(at % rows.size()).length;
        return walk(rows, at + 1, left - 1, b, a + own) + own + a - b;
    }
    public static void main(String[] args) {
        int data = args.length > 0 ? Integer.parseInt(args[0]) : 200_000, depth = args.length > 1 ? Integer.parseInt(args[1]) : 7000;
        List<int[]> rows = new ArrayList<>();
        for (int i = 0; i < data; i++) rows.add(new int[16]);
        try { System.out.println(walk(rows, 0, depth, 0, 1)); }
        catch (StackOverflowError e) { System.out.println("overflow at depth " + deepest + ", with " + (Runtime.getRuntime().freeMemory() >> 20) + " MB free"); }
    }
}
