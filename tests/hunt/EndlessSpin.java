// Each thread raises its flag, and waits for the other's to fall.
// finds: 123 spin on what none will change
class EndlessSpin {
    static volatile boolean first;
    static volatile boolean second;

    static void run(boolean mended) throws Exception {
        Together.run(() -> {
            first = true;
            while (second) {
                Thread.onSpinWait();
            }
            first = false;
        }, () -> {
            second = true;
            while (first) {
                second = !mended;
            }
            second = false;
        });
    }
}
