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
        int[] data = new int[4 * 2 * WRITES];
        Thread writer = new Thread(() -> {
            for (int section = 1; section <= sections; section++) {
                synchronized (data) {
                    for (int i = 0, end = writes(section); i < end; i++) data[i * stride] = section + i;
                }
            }
        });
        long start = System.nanoTime();
        writer.start();
        writer.join();
        System.out.println("time " + (System.nanoTime() - start));
        int last = writes(sections) - 1;
        if (data[last * stride] != sections + last) throw new AssertionError("a write was lost");
    }

    /** Lengths vary around the mean, since a multiple of the threshold would leave nothing for the release. */
    static int writes(int section) {
        int difference = (section - 1) / 2 * 2531 % (WRITES / 2);
        return WRITES + (section % 2 == 0 ? difference : -difference);
    }
}
