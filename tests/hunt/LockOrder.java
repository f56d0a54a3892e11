// Two monitors, taken in both orders.
// finds: 123 in a cycle
class LockOrder {
    static void both(Object first, Object second) {
        synchronized (first) {
            synchronized (second) {
                Thread.holdsLock(first);
            }
        }
    }

    static void run(boolean mended) throws Exception {
        Object left = new Object();
        Object right = new Object();
        Together.run(() -> both(left, right), () -> both(mended ? left : right, mended ? right : left));
    }
}
