// Half a second is hoped to be enough.
// finds: 120 wakes after its 500ms
class SleepAsJoin {
    static volatile boolean done;

    static void run(boolean mended) throws Exception {
        Thread worker = new Thread(() -> done = true);
        worker.start();
        if (mended) {
            worker.join();
        } else {
            Thread.sleep(500);
        }
        assert done;
    }
}
