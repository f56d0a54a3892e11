// options: --memory 1M
// cores: 6
// stress: no
// hotspot: no
import java.util.ArrayList;
import java.util.List;

/** Works with nine tenths of the heap live, then asks for too much, and carries on. */
public class NearlyFull {
    static final class Link {
        Link next;
        Object load;
    }

    static Link kept;

    static int keep(int turn) {
        Link link = new Link();
        link.load = turn % 3 == 0 ? new long[1] : turn % 3 == 1 ? new int[turn % 5 * 2] : new byte[200];
        link.next = kept;
        kept = link;
        return 16 + (turn % 3 == 0 ? 24 : turn % 3 == 1 ? 16 + turn % 5 * 8 : 216);
    }

    public static void main(String[] args) {
        long heap = Runtime.getRuntime().maxMemory();
        long live = 0;
        int turn = 0;
        while (live < heap * 9 / 10) {
            live += keep(turn++);
        }
        long sum = 0;
        for (int round = 0; round < 100; round++) {
            List<Integer> passing = new ArrayList<>();
            for (int i = 0; i < 300; i++) {
                passing.add(1000 + i);
            }
            sum += passing.get(round);
        }
        System.out.println("worked at nine tenths: " + sum);
        try {
            while (true) {
                live += keep(turn++);
            }
        } catch (OutOfMemoryError full) {
            System.out.println(full.getMessage() + ", past 97%: " + (live > heap * 97 / 100));
        }
        kept = null;
        System.out.println("recovered: " + new int[(int) (heap / 8)].length / (heap / 8));
    }
}
