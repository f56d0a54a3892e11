package java.util.concurrent;

import static java.util.concurrent.ConcurrentHashMap.tabAt;

import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap.BaseIterator;
import java.util.concurrent.ConcurrentHashMap.ForwardingNode;
import java.util.concurrent.ConcurrentHashMap.MapEntry;
import java.util.concurrent.ConcurrentHashMap.Node;
import java.util.concurrent.ConcurrentHashMap.TreeBin;
import java.util.function.Consumer;
import rookery.link.Added;
import rookery.link.Inline;
import rookery.link.Patch;
import rookery.link.Shadow;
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

    @Shadow Node<K, V>[] tab;
    /** What {@link #advance} last returned. */
    @Shadow Node<K, V> next;
    @Shadow int baseIndex;
    @Shadow int baseLimit;

    /** Bins of later tables that took the entries of the bin last entered, and are yet to be walked. */
    private Half<K, V> halves;
    private int stride;
    /** The era of the walker's core in which the copies were made. */
    int era;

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

    /** An entry as it was. Its {@code hash} is its bin, and {@code next} the next copy of any bin. */
    static final class Copy<K, V> extends Node<K, V> {
        Node<K, V> original;

        Copy() {
            super(0, null, null);
        }

        /** An iterator is one entry ahead of its caller, who may have changed that entry since. */
        @Inline
        static <K, V> V presentValue(BaseIterator<K, V> iterator) {
            Node<K, V> node = iterator.next;
            if (node == null) {
                throw new NoSuchElementException();
            }
            iterator.lastReturned = node;
            int era = ((MapWalkPatch<?, ?>) (Object) iterator).era;
            return node instanceof Copy<K, V> copy && era != Native.era(iterator.tab) ? copy.original.val : node.val;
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

    @Patch("java/util/concurrent/ConcurrentHashMap$EntrySpliterator")
    private static final class EntryStream<K, V> {
        @Shadow ConcurrentHashMap<K, V> map;

        private EntryStream() {}

        /** Goes through each run of copies by itself, since {@link #advance} would cost as much as most actions. */
        @SuppressWarnings("unchecked")
        public void forEachRemaining(Consumer<? super Map.Entry<K, V>> action) {
            Objects.requireNonNull(action);
            MapWalkPatch<K, V> walk = (MapWalkPatch<K, V>) (Object) this;
            ConcurrentHashMap<K, V> owner = map;
            Node<K, V>[] table = walk.tab;
            for (Node<K, V> node; (node = walk.advance()) != null; ) {
                action.accept(new MapEntry<>(node.key, node.val, owner));
                if (node instanceof Copy) {
                    int era = walk.era;
                    for (Node<K, V> copy; (copy = node.next) != null && era == Native.era(table); node = copy) {
                        action.accept(new MapEntry<>(copy.key, copy.val, owner));
                    }
                    walk.next = node;
                }
            }
        }
    }

    final Node<K, V> advance() {
        Node<K, V> node = next;
        if (node instanceof Copy<K, V> copy && era != Native.era(tab)) {
            baseIndex = copy.hash + 1;
            stride = 0;
            node = copy.original.next;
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

    /** Stops before a bin that is no list. After the last copy, the walk goes on at {@code baseIndex}. */
    @Added
    private Node<K, V> copyBins() {
        Copy<K, V> start = new Copy<>();
        int reached = Native.copyLists(tab, baseIndex, Math.min(baseIndex + stride, baseLimit), start,
                Intrinsics.fieldOffset("java/util/concurrent/ConcurrentHashMap$Node", "next"),
                Intrinsics.fieldOffset("java/util/concurrent/ConcurrentHashMap$Node", "hash"),
                Intrinsics.fieldOffset("java/util/concurrent/MapWalkPatch$Copy", "original"));
        era = Native.era(tab);
        stride = Math.min(2 * (reached - baseIndex), MOST_BINS);
        baseIndex = reached;
        return start.next;
    }
}
