// A ring whose every link crosses to another thread's core lives while it is reachable, and dies as a whole.
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;

public class CyclesAcrossCores {
    static final int MAKERS = 5;
    static final int EACH = 200;

    static final class Link {
        final int number;
        Link next;

        Link(int number) {
            this.number = number;
        }
    }

    static Link ring;

    static void makeRing() throws InterruptedException {
        Link[] links = new Link[MAKERS * EACH];
        Thread[] makers = new Thread[MAKERS];
        for (int t = 0; t < MAKERS; t++) {
            int first = t;
            makers[t] = new Thread(() -> {
                for (int i = first; i < links.length; i += MAKERS) links[i] = new Link(i);
            });
            makers[t].start();
        }
        for (Thread maker : makers) maker.join();
        for (int i = 0; i < links.length; i++) links[i].next = links[(i + 1) % links.length];
        ring = links[0];
    }

    static long sum() {
        long sum = ring.number;
        for (Link link = ring.next; link != ring; link = link.next) sum += link.number;
        return sum;
    }

    public static void main(String[] args) throws InterruptedException {
        makeRing();
        ReferenceQueue<Link> queue = new ReferenceQueue<>();
        Reference<Link> weak = new WeakReference<>(ring.next, queue);
        Reference<Link> phantom = new PhantomReference<>(ring.next.next, queue);
        System.gc();
        System.out.println("held: " + sum() + " " + weak.get().number + " " + queue.poll());

        Reference<Link> soft = new SoftReference<>(ring);
        makeRing();
        System.gc();
        System.out.println("softly held: " + soft.get().next.next.next.number + " " + weak.get().number);

        soft.clear();
        System.gc();
        Reference<?> first = queue.remove();
        Reference<?> second = queue.remove();
        boolean both = first == weak && second == phantom || first == phantom && second == weak;
        System.out.println("dropped: " + weak.get() + " " + both + " " + queue.poll());

        makeRing();
        System.out.println("a new ring at the old addresses: " + sum());
    }
}
