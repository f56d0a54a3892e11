import java.lang.reflect.Array;
import java.util.function.IntFunction;

/** Copies within one array, up and down, for every width of element, on its own core and from another. */
public class OverlappingCopies {
    static int wrongElements(Object array, IntFunction<Object> value) {
        int wrong = 0;
        for (int length : new int[] {1, 2, 3, 9, 140}) {
            for (int shift : new int[] {-8, -1, 0, 1, 3, 8}) {
                int size = length + 20;
                for (int i = 0; i < size; i++) Array.set(array, i, value.apply(i));
                System.arraycopy(array, 10, array, 10 + shift, length);
                for (int i = 0; i < size; i++) {
                    boolean isCopy = i >= 10 + shift && i < 10 + shift + length;
                    if (!Array.get(array, i).equals(value.apply(isCopy ? i - shift : i))) wrong++;
                }
            }
        }
        return wrong;
    }

    public static void main(String[] args) throws InterruptedException {
        Object[] arrays = {new byte[160], new char[160], new int[160], new long[160], new Integer[160]};
        Runnable all = () -> System.out.println(wrongElements(arrays[0], i -> (byte) i)
                + " " + wrongElements(arrays[1], i -> (char) i)
                + " " + wrongElements(arrays[2], i -> i)
                + " " + wrongElements(arrays[3], i -> (long) i)
                + " " + wrongElements(arrays[4], i -> i));
        all.run();
        Thread other = new Thread(all);
        other.start();
        other.join();
    }
}
