package rookery.sync;

import java.util.concurrent.atomic.AtomicReference;
import rookery.link.Inline;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;
import rookery.vm.Native;

/**
 * An unbounded first-in, first-out queue on which neither end retries against its rivals. Slots are numbered; a
 * producer or a consumer draws a number with one addition, and then has that slot to settle with at most one peer.
 * A consumer that is early sleeps on its own slot. Numbers wrap, so only their differences count.
 *
 * <pre>
 * empty --producer--> full --consumer, or removal--> spent
 *   \--its consumer stops waiting--> withdrawn, and its producer draws again
 * </pre>
 */
public final class Conveyor {
    private static final int SLOTS = 32;
    /** How many withdrawn slots may pile up behind a consumer that goes on waiting. */
    private static final int MOST_WITHDRAWN = 1024;

    /** The next producer's number. */
    private final Word tail = new Word();
    /** The next consumer's number. It is past the tail while consumers wait. */
    private final Word head = new Word();
    /** The spent slots that consumers have yet to pass. Its monitor orders removals. */
    private final Word gaps = new Word();
    /** At or before the segments of the head and of the tail. */
    private final AtomicReference<Segment> nearHead;
    private final AtomicReference<Segment> nearTail;
    /** Some segment that has a successor. */
    private Segment provided;
    private final AtomicReference<Rousing> rousing = new AtomicReference<>();

    /** The word is the next number to rouse. */
    private static final class Rousing extends Word {
        final int end;
        /** At or before that number's. */
        volatile Segment segment;

        Rousing(Segment segment, int start, int end) {
            super(start);
            this.segment = segment;
            this.end = end;
        }
    }

    /**
     * A spent slot holds the segment, and a withdrawn one the array. A segment whose elements were all removed is
     * unlinked.
     */
    private static final class Segment {
        final int first;
        /** Every other element is unused, since two that share eight bytes would share their sleepers. */
        final Object[] slots = new Object[2 * SLOTS];
        volatile Segment next;
        int removals;

        Segment(int first) {
            this.first = first;
        }

        @Inline
        private static int offset(int number) {
            return Abi.ARRAY_ELEMENTS + (number & SLOTS - 1) * Long.BYTES;
        }

        @Inline
        boolean replace(int number, Object expected, Object replacement) {
            return Intrinsics.compareAndSetRef(slots, offset(number), replacement, expected);
        }

        @Inline
        Object read(int number) {
            return Intrinsics.accessRef(Abi.LOAD, slots, offset(number), null, null);
        }

        @Inline
        boolean withdraw(int number) {
            return replace(number, null, slots);
        }

        @Inline
        boolean sleep(int number, long deadline) {
            return Blocking.awaitManaged(slots, offset(number), 0, deadline);
        }

        @Inline
        void wake(int number) {
            Native.wakeWord(slots, offset(number), 1);
        }

        /** What a slot holds once the producer that has drawn its number is done. */
        Object settled(int number) {
            Object content;
            while ((content = read(number)) == null) {
                Thread.yield();
            }
            return content;
        }

        void extend() {
            int offset = Intrinsics.fieldOffset("rookery/sync/Conveyor$Segment", "next");
            Intrinsics.compareAndSetRef(this, offset, new Segment(first + SLOTS), null);
        }

        /** The segment of a number, or the one after it if that was unlinked. */
        Segment seek(int number) {
            Segment segment = this;
            while (number - segment.first >= SLOTS) {
                Segment next = segment.next;
                if (next != null) {
                    segment = next;
                    continue;
                }
                try {
                    segment.extend();
                } catch (OutOfMemoryError full) {
                    // A number that has been drawn must be settled, so this waits for another thread to make room.
                    Thread.yield();
                }
            }
            return segment;
        }
    }

    public Conveyor() {
        Segment only = new Segment(0);
        nearHead = new AtomicReference<>(only);
        nearTail = new AtomicReference<>(only);
    }

    private static void advance(AtomicReference<Segment> hint, Segment reached) {
        Segment known;
        do {
            known = hint.get();
        } while (reached.first - known.first > 0 && !hint.compareAndSet(known, reached));
    }

    public void add(Object element) {
        Segment segment = nearTail.get();
        if (segment != provided) {
            // A spare segment lets a lack of memory show before a number is drawn.
            if (segment.next == null) {
                segment.extend();
            }
            provided = segment;
        }
        while (true) {
            int number = tail.add(1);
            if (number - segment.first >= SLOTS) {
                segment = segment.seek(number);
                if (number == segment.first) {
                    advance(nearTail, segment);
                }
            }
            if (segment.replace(number, null, element)) {
                segment.wake(number);
                return;
            }
            skipWithdrawn();
        }
    }

    /** Moves the tail past slots that no producer can fill. */
    private void skipWithdrawn() {
        Segment segment = nearTail.get();
        int start = tail.value;
        int end = start;
        while ((segment = segment.seek(end)).read(end) == segment.slots) {
            end++;
        }
        if (end != start && tail.compareAndSet(start, end)) {
            advance(nearTail, segment);
        }
    }

    /** Takes the oldest element, or returns null. */
    public Object poll() {
        while (true) {
            Segment start = nearHead.get();
            int number = head.value;
            int end = tail.value;
            if (end - number <= 0) {
                return null;
            }
            if (end - number > 1) {
                number = head.add(1);
            } else if (!head.compareAndSet(number, number + 1)) {
                // A crowd that drew numbers for one element would leave the producer as many withdrawn slots.
                continue;
            }
            Segment segment = reach(start, number);
            if (segment != null && (number - end < 0 || number - tail.value < 0 || !segment.withdraw(number))) {
                Object element = collect(segment, number, segment.settled(number));
                if (element != null) {
                    return element;
                }
            }
        }
    }

    /**
     * Waits for the oldest element. Returns null at the deadline, on an interrupt, which it leaves set, or if
     * {@code closed} is given and not zero. Whoever sets that must {@link #rouse}.
     */
    public Object take(long deadline, Word closed) {
        while (true) {
            Segment start = nearHead.get();
            int number = head.add(1);
            Segment segment = reach(start, number);
            if (segment == null) {
                continue;
            }
            Object content;
            while ((content = segment.read(number)) == null) {
                boolean interrupted = Thread.interrupted();
                if (interrupted) {
                    Thread.restoreInterrupt();
                }
                boolean givesUp = interrupted || closed != null && closed.value != 0 || !segment.sleep(number, deadline);
                if (givesUp && segment.withdraw(number)) {
                    tidyAfterWithdrawal(number);
                    return null;
                }
            }
            Object element = collect(segment, number, content);
            if (element != null || closed != null && closed.value != 0) {
                return element;
            }
        }
    }

    /** Keeps timeouts on an idle queue from using up memory. */
    private void tidyAfterWithdrawal(int number) {
        if (number % MOST_WITHDRAWN == 0 && number - tail.value > MOST_WITHDRAWN) {
            rouse();
        }
        if (number % SLOTS == 0) {
            skipWithdrawn();
        }
    }

    /** Makes every waiting consumer draw again. Each that is roused rouses two more. */
    public void rouse() {
        synchronized (gaps) {
            rousing.set(new Rousing(nearTail.get(), tail.value, head.value));
        }
        rouseTwo();
    }

    private void rouseTwo() {
        Rousing present = rousing.get();
        for (int roused = 0; present != null && roused < 2; ) {
            Segment start = present.segment;
            int number = present.add(1);
            if (present.end - number <= 0) {
                rousing.compareAndSet(present, null);
                return;
            }
            Segment segment = start.seek(number);
            if (number == segment.first) {
                present.segment = segment;
            }
            if (number - segment.first >= 0 && segment.withdraw(number)) {
                segment.wake(number);
                roused++;
            }
        }
    }

    /** The segment of a consumer's number; null, having passed the gap, if that was unlinked. */
    private Segment reach(Segment start, int number) {
        Segment segment = start.seek(number);
        if (number - segment.first < 0) {
            gaps.add(-1);
            return null;
        }
        if (number == segment.first) {
            advance(nearHead, segment);
        }
        return segment;
    }

    /** Takes what a consumer has found in its slot, if that is an element and is not removed first. */
    private Object collect(Segment segment, int number, Object content) {
        if (content == segment.slots) {
            rouseTwo();
            return null;
        }
        if (content != segment && segment.replace(number, content, segment)) {
            return content;
        }
        gaps.add(-1);
        return null;
    }

    /** Takes all the elements at one moment, and returns how many they were. */
    public int clear() {
        Segment segment;
        int number;
        int end;
        do {
            segment = nearHead.get();
            number = head.value;
            end = tail.value;
        } while (end - number > 0 && !head.compareAndSet(number, end));
        int taken = 0;
        for (; end - number > 0; number++) {
            Segment reached = reach(segment, number);
            if (reached != null) {
                segment = reached;
                taken += collect(segment, number, segment.settled(number)) == null ? 0 : 1;
            }
        }
        return taken;
    }

    /** The order of the reads keeps the traffic between them from hiding an element that stays. */
    public int size() {
        int start = head.value;
        int spent = Math.max(0, gaps.value);
        return Math.max(0, tail.value - start - spent);
    }

    /** Walks over the elements, oldest first, while others come and go. */
    public final class Cursor {
        private final boolean seesLaterElements;
        private Segment segment = nearHead.get();
        private int end = tail.value;
        private int number = head.value - 1;
        private Object element;

        public Cursor(boolean seesLaterElements) {
            this.seesLaterElements = seesLaterElements;
        }

        public Cursor(Cursor original) {
            seesLaterElements = original.seesLaterElements;
            segment = original.segment;
            end = original.end;
            number = original.number;
            element = original.element;
        }

        /** Moves to the next element and returns it, or null. */
        public Object next() {
            element = null;
            while (element == null && (end - number > 1 || seesLaterElements && (end = tail.value) - number > 1)) {
                segment = segment.seek(++number);
                if (number - segment.first < 0) {
                    number = segment.first - 1;
                } else {
                    Object content = segment.settled(number);
                    element = content == segment || content == segment.slots ? null : content;
                }
            }
            return element;
        }

        /** Removes the element last returned, unless it has gone. */
        public boolean remove() {
            synchronized (gaps) {
                if (!segment.replace(number, element, segment)) {
                    return false;
                }
                gaps.add(1);
                if (++segment.removals == SLOTS) {
                    unlink(segment);
                }
                return true;
            }
        }
    }

    private void unlink(Segment emptied) {
        // It is skipped only once it has a successor, since the chain grows from its last segment.
        Segment successor = emptied.seek(emptied.first + SLOTS);
        Segment before = nearHead.get();
        while (emptied.first - before.first > 0) {
            Segment next = before.next;
            if (next == emptied) {
                before.next = successor;
            }
            before = next;
        }
    }
}
