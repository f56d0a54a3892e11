// An opaque flag orders nothing, unless fences surround it.
// finds: 121 data race on OpaqueFlag.payload
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicBoolean;

class OpaqueFlag {
    static int payload;

    static void run(boolean mended) throws Exception {
        AtomicBoolean ready = new AtomicBoolean();
        Together.run(() -> {
            while (!ready.getOpaque()) {
                Thread.onSpinWait();
            }
            if (mended) {
                VarHandle.acquireFence();
            }
            assert payload == 7;
        }, () -> {
            payload = 7;
            if (mended) {
                VarHandle.releaseFence();
            }
            ready.setOpaque(true);
        });
    }
}
