// options: --memory 1M
// cores: 4
// stress: no
// hotspot: no
/** Threads die of a leak that stays, one after even the room for recovering is gone. Main outlives them. */
public class LeakInThreads {
    static final class Node {
        Node next;
        long payload;
    }

    static Node head;
    static final Object START = new Object();
    static int turn;

    static void leak() {
        while (true) {
            Node node = new Node();
            node.next = head;
            head = node;
        }
    }

    static Thread leaker(String name, int place, int attempts) {
        Thread thread = new Thread(() -> {
            synchronized (START) {
                try {
                    while (turn != place) {
                        START.wait();
                    }
                } catch (InterruptedException unexpected) {
                    return;
                }
            }
            for (int attempt = 1; attempt < attempts; attempt++) {
                try {
                    leak();
                } catch (OutOfMemoryError expected) {
                    // The next attempt takes what was kept for recovering.
                }
            }
            leak();
        }, name);
        thread.start();
        return thread;
    }

    public static void main(String[] args) throws InterruptedException {
        for (Thread thread : new Thread[] {leaker("first", 1, 1), leaker("stubborn", 2, 4)}) {
            synchronized (START) {
                turn++;
                START.notifyAll();
            }
            thread.join();
        }
        head = null;
        System.out.println("main goes on after " + turn);
    }
}
