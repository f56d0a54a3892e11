// hotspot: no
// stress: no
// cores: 4

/** A thread goes on seeing its core's copy of a remote field, after the home has changed it, until it acquires. */
public class SeparateMemories {
    int value;
    long writtenAt;
    volatile boolean cached;
    volatile boolean written;

    void read() {
        long deadline = System.nanoTime() + 5_000_000;
        int first = value;
        cached = true;
        while (System.nanoTime() < deadline) {
            first |= value;
        }
        int stale = value;
        boolean acquired = written;
        int fresh = value;
        System.out.println("at first: " + first);
        System.out.println("written before the next read: " + (acquired && writtenAt < deadline));
        System.out.println("after the write: " + stale);
        System.out.println("after a volatile read: " + fresh);
    }

    public static void main(String[] arguments) {
        SeparateMemories shared = new SeparateMemories();
        new Thread(shared::read).start();
        while (!shared.cached) {
            Thread.onSpinWait();
        }
        shared.value = 1;
        shared.writtenAt = System.nanoTime();
        shared.written = true;
    }
}
