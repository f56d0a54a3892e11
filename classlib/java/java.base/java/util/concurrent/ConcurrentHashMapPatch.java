package java.util.concurrent;

import java.util.concurrent.ConcurrentHashMap.ForwardingNode;
import java.util.concurrent.ConcurrentHashMap.Node;
import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;

/**
 * Lets a map grow under hundreds of threads. The size is one counter, where the JDK has a cell for each core that
 * insertions must sum, and threads share out a {@link MapGrowth} by additions, where the JDK retries.
 */
@Patch("java/util/concurrent/ConcurrentHashMap")
final class ConcurrentHashMapPatch<K, V> {
    private static final int LARGEST_TABLE = 1 << 30;
    private static final int MOST_YIELDS = 100;

    @Shadow volatile Node<K, V>[] table;
    @Shadow private volatile long baseCount;
    /** The size at which to grow, or negative while a table is being made or filled. */
    @Shadow private volatile int sizeCtl;
    private volatile MapGrowth<K, V> growth;

    private ConcurrentHashMapPatch() {}

    /** {@code binLength} is negative after a removal. */
    private void addCount(long change, int binLength) {
        int offset = Intrinsics.fieldOffset("java/util/concurrent/ConcurrentHashMap", "baseCount");
        long size = Intrinsics.accessLong(Abi.ADD, this, offset, change, 0) + change;
        if (binLength >= 0 && size >= sizeCtl) {
            growTo(size);
        }
    }

    /**
     * Growth takes each bin's lock in turn, and a crowd that queues for those locks fills the bins faster than they
     * are split. So a thread that has added to an overfull table waits for the next one.
     */
    @Added
    private void growTo(long size) {
        for (int limit, yields = 0; size >= (limit = sizeCtl); ) {
            Node<K, V>[] present = table;
            if (present == null || present.length >= LARGEST_TABLE) {
                return;
            }
            if (limit >= 0) {
                int offset = Intrinsics.fieldOffset("java/util/concurrent/ConcurrentHashMap", "sizeCtl");
                if (Intrinsics.accessInt(Abi.COMPARE_AND_SET, Abi.I32, this, offset, Integer.MIN_VALUE, limit) != 0) {
                    transfer(present, null);
                    size = baseCount;
                }
                continue;
            }
            MapGrowth<K, V> begun = growth;
            if (begun == null) {
                // It is just beginning or ending.
                if (size <= present.length || ++yields > MOST_YIELDS) {
                    return;
                }
                Thread.yield();
            } else if (assist(begun)) {
                size = baseCount;
            } else if (size <= present.length || !begun.awaitEnd()) {
                return;
            }
        }
    }

    /** Called by the one thread that has made {@code sizeCtl} negative. */
    private void transfer(Node<K, V>[] full, Node<K, V>[] unused) {
        MapGrowth<K, V> begun;
        try {
            begun = new MapGrowth<>(full);
            growth = begun;
        } catch (VirtualMachineError noRoom) {
            sizeCtl = Integer.MAX_VALUE;
            return;
        }
        assist(begun);
    }

    Node<K, V>[] helpTransfer(Node<K, V>[] full, Node<K, V> forwarder) {
        MapGrowth<K, V> begun = growth;
        if (begun != null && begun.forwarder == forwarder && assist(begun)) {
            // Those who added meanwhile may have left further growth to whoever ends this one.
            growTo(baseCount);
        }
        return ((ForwardingNode<K, V>) forwarder).nextTable;
    }

    /** Returns whether this thread moved the last bins, and so installed the new table. */
    @Added
    private boolean assist(MapGrowth<K, V> begun) {
        if (!begun.moveBins()) {
            return false;
        }
        Node<K, V>[] larger = begun.forwarder.nextTable;
        growth = null;
        table = larger;
        sizeCtl = larger.length - larger.length / 4;
        begun.end();
        return true;
    }
}
