// Two threads lock each other out, while a third ticks for ever.
// finds: 123 wait for each other's monitors
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

class OutlivedDeadlock {
    static void run(boolean mended) throws Exception {
        ScheduledExecutorService ticker = Executors.newSingleThreadScheduledExecutor();
        ticker.scheduleAtFixedRate(() -> {}, 0, 2, TimeUnit.SECONDS);
        LockOrder.run(mended);
        ticker.shutdown();
    }
}
