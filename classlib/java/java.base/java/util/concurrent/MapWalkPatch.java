package java.util.concurrent;

import static java.util.concurrent.ConcurrentHashMap.tabAt;

import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentHashMap.BaseIterator;
import java.util.concurrent.ConcurrentHashMap.ForwardingNode;
import java.util.concurrent.ConcurrentHashMap.MapEntry;
import java.util.concurrent.ConcurrentHashMap.Node;
import java.util.concurrent.ConcurrentHashMap.TreeBin;
import rookery.link.Added;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;
import rookery.vm.Native;

/**
 * Walks a shared {@link ConcurrentHashMap} by copying many bins at a time with plain reads, where four volatile ones
 * for each entry would each wait for another core. Copies are given up once the walker's core has written any
 * volatile, so a thread meets its own changes just as on HotSpot.
 */
@Patch("java/util/concurrent/ConcurrentHashMap$Traverser")
class MapWalkPatch<K, V> {
    /** A walk that gets through its copies doubles their number, between these bounds. */
    private static final int FEWEST_BINS = 2;
    private static final int MOST_BINS = 128;
    private static final int ERA_STEP = 2;

    @Shadow Node<K, V>[] tab;
    /** What {@link #advance} last returned. */
    @Shadow Node<K, V> next;
    @Shadow int baseIndex;
    @Shadow int baseLimit;

    /** Bins of later tables that took the entries of the bin last entered, and are yet to be walked. */
    private Half<K, V> halves;
    private int stride;

    private MapWalkPatch() {}

    private static final class Half<K, V> {
        final Node<K, V>[] table;
        final int bin;
        final Half<K, V> rest;

        Half(Node<K, V>[] table, int bin, Half<K, V> rest) {
            this.table = table;
            this.bin = bin;
            this.rest = rest;
        }
    }

    /** An entry as it was in an era of the walker's core. */
    static final class Copy<K, V> extends Node<K, V> {
        Node<K, V> original;
        int era;
        int bin;
        /** The next copy. After the last, the walk goes on at {@code baseIndex}. */
        Copy<K, V> following;

        Copy(K key, V value) {
            super(0, key, value);
        }

        @Inline
        @SuppressWarnings("unchecked")
        static <K, V> Node<K, V> plainNext(Node<K, V> node) {
            int offset = Intrinsics.fieldOffset("java/util/concurrent/ConcurrentHashMap$Node", "next");
            return (Node<K, V>) Intrinsics.accessRef(Abi.PLAIN_LOAD, node, offset, null, null);
        }

        @Inline
        @SuppressWarnings("unchecked")
        static <K, V> V plainValue(Node<K, V> node) {
            int offset = Intrinsics.fieldOffset("java/util/concurrent/ConcurrentHashMap$Node", "val");
            return (V) Intrinsics.accessRef(Abi.PLAIN_LOAD, node, offset, null, null);
        }

        /** An iterator is one entry ahead of its caller, who may have changed that entry since. */
        @Inline
        static <K, V> V presentValue(BaseIterator<K, V> iterator) {
            Node<K, V> node = iterator.next;
            if (node == null) {
                throw new NoSuchElementException();
            }
            iterator.lastReturned = node;
            return node instanceof Copy<K, V> copy && copy.era != Native.era(iterator.tab) ? copy.original.val : node.val;
        }
    }

    @Patch("java/util/concurrent/ConcurrentHashMap$ValueIterator")
    private static final class Values<K, V> {
        private Values() {}

        @SuppressWarnings("unchecked")
        public V next() {
            BaseIterator<K, V> self = (BaseIterator<K, V>) (Object) this;
            V value = Copy.presentValue(self);
            self.advance();
            return value;
        }
    }

    @Patch("java/util/concurrent/ConcurrentHashMap$EntryIterator")
    private static final class Entries<K, V> {
        private Entries() {}

        @SuppressWarnings("unchecked")
        public Map.Entry<K, V> next() {
            BaseIterator<K, V> self = (BaseIterator<K, V>) (Object) this;
            V value = Copy.presentValue(self);
            self.advance();
            return new MapEntry<>(self.lastReturned.key, value, self.map);
        }
    }

    final Node<K, V> advance() {
        Node<K, V> node = next;
        if (node instanceof Copy<K, V> copy) {
            if (copy.era != Native.era(tab)) {
                baseIndex = copy.bin + 1;
                stride = 0;
                node = copy.original.next;
            } else if ((node = copy.following) != null) {
                return next = node;
            }
        } else if (node != null) {
            node = node.next;
        }
        return next = node != null ? node : enterNextBin();
    }

    @Added
    private Node<K, V> enterNextBin() {
        Node<K, V> head = null;
        while (head == null) {
            Node<K, V>[] table = tab;
            int bin = baseIndex;
            if (halves != null) {
                table = halves.table;
                bin = halves.bin;
                halves = halves.rest;
            } else if (table == null || bin >= baseLimit) {
                return null;
            } else if (stride > FEWEST_BINS && ((head = copyBins()) != null || baseIndex != bin)) {
                continue;
            } else {
                baseIndex++;
                stride += Native.era(table) & 1;
            }
            while ((head = tabAt(table, bin)) instanceof ForwardingNode<K, V> moved) {
                halves = new Half<>(moved.nextTable, bin + table.length, halves);
                table = moved.nextTable;
            }
            if (head != null && head.hash < 0) {
                head = head instanceof TreeBin<K, V> tree ? tree.first : null;
            }
        }
        return head;
    }

    /** Stops before a bin that is no list. The second fence makes what the entries lead to as new as they are. */
    @Added
    private Copy<K, V> copyBins() {
        Node<K, V>[] table = tab;
        int bin = baseIndex;
        int end = Math.min(bin + stride, baseLimit);
        Copy<K, V> start = new Copy<>(null, null);
        Copy<K, V> last = start;
        Native.fence();
        // Each fence begins an era.
        int era = Native.era(table) + ERA_STEP;
        for (; bin < end; bin++) {
            Node<K, V> node = table[bin];
            if (node == null) {
                continue;
            } else if (node.hash < 0) {
                break;
            }
            do {
                Copy<K, V> copy = new Copy<>(node.key, Copy.plainValue(node));
                copy.original = node;
                copy.era = era;
                copy.bin = bin;
                last = last.following = copy;
            } while ((node = Copy.plainNext(node)) != null);
        }
        Native.fence();
        stride = bin < end ? 0 : Math.min(2 * stride, MOST_BINS);
        baseIndex = bin;
        return start.following;
    }
}
