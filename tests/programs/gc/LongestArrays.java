// hotspot: -Xmx64m
// The two largest lengths are refused whatever the memory, with a message of their own.
public class LongestArrays {
    public static void main(String[] args) {
        for (int less = 0; less < 3; less++) {
            int length = Integer.MAX_VALUE - less;
            attempt(() -> new byte[length]);
            attempt(() -> new String[length]);
            attempt(() -> new long[2][length]);
            attempt(() -> java.lang.reflect.Array.newInstance(int.class, length));
        }
    }

    static void attempt(java.util.function.Supplier<Object> allocation) {
        try {
            System.out.println(allocation.get().getClass());
        } catch (OutOfMemoryError e) {
            System.out.println(e.getMessage());
        }
    }
}
