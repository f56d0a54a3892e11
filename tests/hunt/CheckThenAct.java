// Two safe calls on a map are not one safe call.
// finds: 120 two winners
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

class CheckThenAct {
    static void run(boolean mended) throws Exception {
        Map<String, String> seats = new ConcurrentHashMap<>();
        AtomicInteger winners = new AtomicInteger();
        Together.Task book = () -> {
            if (mended ? seats.putIfAbsent("1A", "taken") == null : !seats.containsKey("1A")) {
                seats.put("1A", "taken");
                winners.incrementAndGet();
            }
        };
        Together.run(book, book);
        assert winners.get() == 1 : "two winners";
    }
}
