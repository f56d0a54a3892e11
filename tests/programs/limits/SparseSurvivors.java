// cores: 8
// board: host
// stress: no
// Keeps one node in a hundred of a long list, so that 99% of the heap is free, and then makes a 40 MB array.
public class SparseSurvivors {
    static class Item { int a, b, c, d; Item next; }

    public static void main(String[] args) {
        Item all = null;
        for (int i = 0; i < 1_800_000; i++) { Item it = new Item(); it.a = i; it.next = all; all = it; }
        for (Item it = all; it != null; it = it.next) {
            Item skip = it.next;
            for (int k = 0; k < 99 && skip != null; k++) skip = skip.next;
            it.next = skip;
        }
        System.out.println(new int[10_000_000].length);
        System.out.println(all.a);
    }
}
