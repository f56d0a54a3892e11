// options: --memory 1M
// The deep stacks of threads that end, and of a caught overflow, add up to many times the machine's memory.
public class StacksComeBack {
    static int depth(int left, int[] held) {
        return left == 0 ? held[0] : depth(left - 1, held) + 1;
    }

    static void overflow(int level) {
        int[] own = {level};
        overflow(level + 1);
        if (own[0] != level) throw new AssertionError();
    }

    public static void main(String[] args) throws InterruptedException {
        long[] total = new long[1];
        for (int i = 0; i < 400; i++) {
            int[] held = {i};
            Thread thread = new Thread(() -> total[0] += depth(2_000, held));
            thread.start();
            thread.join();
        }
        int overflows = 0;
        for (int i = 0; i < 10; i++) {
            try {
                overflow(0);
            } catch (StackOverflowError e) {
                overflows++;
            }
        }
        System.out.println(total[0] + " " + overflows);
    }
}
