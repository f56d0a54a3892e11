/** One thread writes to another core's array in critical sections. Arguments: the pattern, sections. */
public class WritePatterns {
    static final int WRITES = 8192;

    public static void main(String[] args) throws InterruptedException {
        int stride = switch (args[0]) {
            case "sequential" -> 1;
            case "scattered" -> 4;
            case "repeated" -> 0;
            default -> throw new IllegalArgumentException("no such pattern: " + args[0]);
        };
        int sections = Integer.parseInt(args[1]);
        int[] data = new int[4 * WRITES];
        Thread writer = new Thread(() -> {
            for (int section = 1; section <= sections; section++) {
                synchronized (data) {
                    for (int i = 0; i < WRITES; i++) data[i * stride] = section + i;
                }
            }
        });
        long start = System.nanoTime();
        writer.start();
        writer.join();
        System.out.println("time " + (System.nanoTime() - start));
        if (data[(WRITES - 1) * stride] != sections + WRITES - 1) throw new AssertionError("a write was lost");
    }
}
