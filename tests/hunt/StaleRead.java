// No interleaving lets both threads miss the other's write, but Java does.
// finds: 120 which is stale
// options: --ignore-race=StaleRead.*
import java.lang.invoke.VarHandle;

class StaleRead {
    static int left;
    static int right;
    static int seenLeft;
    static int seenRight;

    static void run(boolean mended) throws Exception {
        Together.run(() -> {
            left = 1;
            if (mended) {
                VarHandle.fullFence();
            }
            seenRight = right;
        }, () -> {
            right = 1;
            if (mended) {
                VarHandle.fullFence();
            }
            seenLeft = left;
        });
        assert seenLeft + seenRight > 0;
    }
}
