// Two threads must change places at three exact points, among other work.
// finds: 120 interleaved
import java.util.concurrent.atomic.AtomicInteger;

class ThreeSwitches {
    static final AtomicInteger DONE = new AtomicInteger();
    static volatile int stage;

    static void work() {
        for (int i = 0; i < 4; i++) {
            DONE.incrementAndGet();
        }
    }

    static void run(boolean mended) throws Exception {
        Together.run(() -> {
            work();
            stage = 1;
            work();
            if (stage == 2) {
                stage = 3;
                work();
                assert mended || stage != 4 : "interleaved";
            }
            stage = 0;
        }, () -> {
            work();
            if (stage == 1) {
                stage = 2;
                work();
                if (stage == 3) {
                    stage = 4;
                }
            }
        }, ThreeSwitches::work);
    }
}
