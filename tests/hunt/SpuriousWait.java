// A wait that is not in a loop.
// finds: 120 Object.wait spuriously
class SpuriousWait {
    static final Object LOCK = new Object();
    static boolean ready;

    static void run(boolean mended) throws Exception {
        Together.run(() -> {
            synchronized (LOCK) {
                for (boolean again = true; again && !ready; again = mended) {
                    LOCK.wait();
                }
                assert ready;
            }
        }, () -> {
            synchronized (LOCK) {
                ready = true;
                LOCK.notify();
            }
        });
    }
}
