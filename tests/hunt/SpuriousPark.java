// A return from park is taken for an unpark.
// finds: 120 LockSupport.park spuriously
import java.util.concurrent.locks.LockSupport;

class SpuriousPark {
    static volatile boolean done;

    static void run(boolean mended) throws Exception {
        Thread main = Thread.currentThread();
        new Thread(() -> {
            done = true;
            LockSupport.unpark(main);
        }).start();
        do {
            LockSupport.park();
        } while (mended && !done);
        assert done;
    }
}
