// An increment made of a read and a write.
// finds: 120 lost one
import java.util.concurrent.atomic.AtomicInteger;

class LostUpdate {
    static void run(boolean mended) throws Exception {
        AtomicInteger count = new AtomicInteger();
        Together.Task add = mended ? count::incrementAndGet : () -> count.set(count.get() + 1);
        Together.run(add, add);
        assert count.get() == 2 : "lost one";
    }
}
