import java.util.ArrayList;
import java.util.List;

/** Runs out of memory, or only says that it has. */
public class Hoard {
    public static void main(String[] args) throws Exception {
        switch (args[0]) {
            case "size" -> System.out.println(Runtime.getRuntime().maxMemory() >> 10);
            case "keep" -> keep(Integer.parseInt(args[1]));
            case "thread" -> new Thread(Hoard::overreach).start();
            case "own" -> throw new OutOfMemoryError("no more tickets");
            case "too long" -> System.out.println(new byte[Integer.MAX_VALUE].length);
            case "wrapped", "caught" -> {
                try {
                    overreach();
                } catch (OutOfMemoryError error) {
                    if (args[0].equals("wrapped")) {
                        throw new IllegalStateException(error);
                    }
                }
            }
            default -> overreach();
        }
    }

    static void keep(int mebibytes) {
        List<byte[]> kept = new ArrayList<>();
        while (kept.size() < mebibytes << 8) {
            kept.add(new byte[4096]);
        }
    }

    static void overreach() {
        System.out.println(new byte[1 << 30].length);
    }
}
