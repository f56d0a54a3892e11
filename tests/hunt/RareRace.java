// Only one order of the lock's owners leaves the writes unordered.
// finds: 121 data race on RareRace.data
class RareRace {
    static int data;

    static void run(boolean mended) throws Exception {
        Together.run(() -> {
            if (!mended) {
                data = 1;
            }
            synchronized (RareRace.class) {
                data += mended ? 1 : 0;
            }
        }, () -> {
            synchronized (RareRace.class) {
                data = 2;
            }
        });
    }
}
