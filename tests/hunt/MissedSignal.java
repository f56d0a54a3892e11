// The condition is tested before the monitor is taken.
// finds: 123 wakes nobody
class MissedSignal {
    static final Object LOCK = new Object();
    static volatile boolean ready;

    static void run(boolean mended) throws Exception {
        Together.run(() -> {
            while (!ready) {
                synchronized (LOCK) {
                    if (!mended || !ready) {
                        LOCK.wait();
                    }
                }
            }
        }, () -> {
            synchronized (LOCK) {
                ready = true;
                LOCK.notifyAll();
            }
        });
    }
}
