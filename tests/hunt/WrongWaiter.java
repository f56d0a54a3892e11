// Nothing says that notify wakes the thread that has waited longest.
// finds: 123 WAITING
class WrongWaiter {
    static final Object LOCK = new Object();
    static int turn;

    static Thread waiter(int number) {
        Thread thread = new Thread(() -> {
            synchronized (LOCK) {
                while (turn != number) {
                    try {
                        LOCK.wait();
                    } catch (InterruptedException e) {
                        return;
                    }
                }
                turn++;
                LOCK.notifyAll();
            }
        });
        thread.start();
        while (thread.getState() != Thread.State.WAITING) {
            Thread.yield();
        }
        return thread;
    }

    static void run(boolean mended) throws Exception {
        Thread first = waiter(1);
        Thread second = waiter(2);
        synchronized (LOCK) {
            turn = 1;
            if (mended) {
                LOCK.notifyAll();
            } else {
                LOCK.notify();
            }
        }
        first.join();
        second.join();
    }
}
