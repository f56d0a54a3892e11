// A wait for a condition that is not in a loop.
// finds: 120 await spuriously
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

class SpuriousAwait {
    static boolean ready;

    static void run(boolean mended) throws Exception {
        ReentrantLock lock = new ReentrantLock();
        Condition filled = lock.newCondition();
        Together.run(() -> {
            lock.lock();
            for (boolean again = true; again && !ready; again = mended) {
                filled.await();
            }
            assert ready;
            lock.unlock();
        }, () -> {
            lock.lock();
            ready = true;
            filled.signal();
            lock.unlock();
        });
    }
}
