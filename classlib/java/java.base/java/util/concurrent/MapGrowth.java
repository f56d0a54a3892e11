package java.util.concurrent;

import static java.util.concurrent.ConcurrentHashMap.casTabAt;
import static java.util.concurrent.ConcurrentHashMap.setTabAt;
import static java.util.concurrent.ConcurrentHashMap.tabAt;

import java.util.concurrent.ConcurrentHashMap.ForwardingNode;
import java.util.concurrent.ConcurrentHashMap.Node;
import java.util.concurrent.ConcurrentHashMap.TreeBin;
import java.util.concurrent.ConcurrentHashMap.TreeNode;
import rookery.sync.Word;

/** One doubling of a {@link ConcurrentHashMap}'s table. Entries end in the order that they have on HotSpot. */
final class MapGrowth<K, V> {
    /** A table is shared out in at most so many portions, of at least so many bins. */
    private static final int MOST_PORTIONS = 256;
    private static final int LEAST_BINS = 4;
    /** A function that runs under a bin's lock may hold growth up for any time, or wait for a thread that awaits it. */
    private static final long PATIENCE_NANOS = 10_000_000;

    final ForwardingNode<K, V> forwarder;
    private final Node<K, V>[] old;
    private final Word claimed = new Word();
    private final Word moved = new Word();
    private final Word ended = new Word();
    private final long deadline = System.nanoTime() + PATIENCE_NANOS;

    @SuppressWarnings("unchecked")
    MapGrowth(Node<K, V>[] old) {
        this.old = old;
        forwarder = new ForwardingNode<>((Node<K, V>[]) new Node<?, ?>[2 * old.length]);
    }

    /** Moves portions until none is unclaimed. Returns true in one thread, once all have been moved. */
    boolean moveBins() {
        int bins = old.length;
        int portion = Math.min(bins, Math.max(LEAST_BINS, bins / MOST_PORTIONS));
        int done = 0;
        for (int first; claimed.value < bins && (first = claimed.add(portion)) < bins && first >= 0; done += portion) {
            for (int bin = first; bin < first + portion; bin++) {
                move(bin);
            }
        }
        return done > 0 && moved.add(done) + done == bins;
    }

    void end() {
        ended.value = 1;
        ended.wakeAll();
    }

    /** Returns false if it stopped waiting before the end. */
    boolean awaitEnd() {
        return ended.await(0, deadline) && ended.value != 0;
    }

    private void move(int bin) {
        while (true) {
            Node<K, V> head = tabAt(old, bin);
            if (head == null) {
                if (casTabAt(old, bin, null, forwarder)) {
                    return;
                }
                continue;
            }
            synchronized (head) {
                if (tabAt(old, bin) == head) {
                    if (head.hash >= 0) {
                        splitList(head, bin);
                    } else if (head instanceof TreeBin<K, V> tree) {
                        place(bin, half(tree, 0));
                        place(bin + old.length, half(tree, old.length));
                    } else {
                        // This thread has reserved the bin, so it is in a function that must not change the map.
                        throw new IllegalStateException("Recursive update");
                    }
                    setTabAt(old, bin, forwarder);
                    return;
                }
            }
        }
    }

    /** Nobody looks there before the old bin forwards to it. */
    private void place(int bin, Node<K, V> head) {
        if (head != null) {
            forwarder.nextTable[bin] = head;
        }
    }

    /** Readers may be in the list, so it stays whole: its longest end that needs no split is shared, the rest copied. */
    private void splitList(Node<K, V> head, int bin) {
        int bit = old.length;
        Node<K, V> shared = head;
        for (Node<K, V> node = head.next; node != null; node = node.next) {
            if (((node.hash ^ shared.hash) & bit) != 0) {
                shared = node;
            }
        }
        Node<K, V> moving = (shared.hash & bit) != 0 ? shared : null;
        Node<K, V> staying = moving == null ? shared : null;
        for (Node<K, V> node = head; node != shared; node = node.next) {
            if ((node.hash & bit) != 0) {
                moving = new Node<>(node.hash, node.key, node.val, moving);
            } else {
                staying = new Node<>(node.hash, node.key, node.val, staying);
            }
        }
        place(bin, staying);
        place(bin + bit, moving);
    }

    /** A bin of the entries whose hashes have this value in the new bit. */
    private Node<K, V> half(TreeBin<K, V> tree, int side) {
        TreeNode<K, V> first = null;
        TreeNode<K, V> last = null;
        int count = 0;
        boolean isAll = true;
        for (Node<K, V> node = tree.first; node != null; node = node.next) {
            if ((node.hash & old.length) != side) {
                isAll = false;
                continue;
            }
            TreeNode<K, V> copy = new TreeNode<>(node.hash, node.key, node.val, null, null);
            copy.prev = last;
            if (count++ == 0) {
                first = copy;
            } else {
                last.next = copy;
            }
            last = copy;
        }
        if (count <= ConcurrentHashMap.UNTREEIFY_THRESHOLD) {
            return ConcurrentHashMap.untreeify(first);
        }
        return isAll ? tree : new TreeBin<>(first);
    }
}
