// options: --memory 1M
// cores: 4
// stress: no
// hotspot: no
import java.util.Arrays;

/** Arrays in a heap of small holes work like any other; when the holes are too small, the error says so. */
public class ArraysInHoles {
    static final class Item {
        Item next;
        long a;
        long b;
    }

    static Item all;

    /** Fills the heap, then keeps one item in {@code stride}. */
    static void riddle(int stride) {
        all = null;
        System.gc();
        for (long bytes = 0; bytes < Runtime.getRuntime().maxMemory() * 97 / 100; bytes += 32) {
            Item item = new Item();
            item.next = all;
            all = item;
        }
        for (Item item = all; item != null; item = item.next) {
            for (int i = 1; i < stride && item.next != null; i++) {
                item.next = item.next.next;
            }
        }
    }

    static boolean works(int length) {
        long[] numbers = new long[length];
        Arrays.setAll(numbers, i -> (long) i << 20);
        System.arraycopy(numbers, 0, numbers, 3, length - 3);
        Object[] boxes = new Object[length];
        for (int i = 0; i < length; i += 50) {
            boxes[i] = numbers[i];
        }
        System.gc();
        boolean right = true;
        for (int i = 3; i < length; i++) {
            long expected = (long) (i - 3) << 20;
            right &= numbers[i] == expected && (i % 50 != 0 || boxes[i].equals(expected));
        }
        return right;
    }

    public static void main(String[] args) {
        riddle(30);
        System.out.println(works(40_000) + " " + works(4095) + " " + works(700));
        riddle(4);
        try {
            System.out.println(new int[100_000].length);
        } catch (OutOfMemoryError full) {
            all = null;
            System.out.println(full.getMessage());
        }
    }
}
