import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Two passengers try to book one seat. With the argument "mended", only one of them can ever get it. */
public class Seats {
    static final Map<String, String> BOOKED = new ConcurrentHashMap<>();

    static boolean book(String seat, String name) {
        if (BOOKED.containsKey(seat)) {
            return false;
        }
        BOOKED.put(seat, name);
        return true;
    }

    static boolean bookAtOnce(String seat, String name) {
        return BOOKED.putIfAbsent(seat, name) == null;
    }

    public static void main(String[] args) throws InterruptedException {
        boolean mended = args.length > 0;
        boolean[] hasSeat = new boolean[2];
        Thread bob = new Thread(() -> hasSeat[1] = mended ? bookAtOnce("1A", "Bob") : book("1A", "Bob"), "bob");
        bob.start();
        hasSeat[0] = mended ? bookAtOnce("1A", "Ann") : book("1A", "Ann");
        bob.join();
        assert hasSeat[0] != hasSeat[1] : "1A was sold twice";
        System.out.println("1A was sold once");
    }
}
