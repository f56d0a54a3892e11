package java.util.concurrent;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamField;
import java.io.Serializable;
import java.util.AbstractQueue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import jdk.internal.misc.Unsafe;
import rookery.link.Getter;
import rookery.sync.Conveyor;
import rookery.sync.Deadline;
import rookery.sync.Word;

/** A {@link Conveyor} with a capacity. Neither end has a lock, which hundreds of threads would take in turn. */
@SuppressWarnings("serial")
public class LinkedBlockingQueue<E> extends AbstractQueue<E> implements BlockingQueue<E>, Serializable {
    private static final long serialVersionUID = -6903933977591709194L;
    /** Only its getter is used, so the class needs no initialiser. */
    private static ObjectStreamField[] serialPersistentFields;

    final Conveyor elements = new Conveyor();
    private final int capacity;
    /** The places that nobody has reserved, or null if there is no bound. Producers wait on it. */
    private final Word room;

    public LinkedBlockingQueue() {
        this(Integer.MAX_VALUE);
    }

    public LinkedBlockingQueue(int capacity) {
        if (capacity <= 0) {
            throw new IllegalArgumentException();
        }
        this.capacity = capacity;
        room = capacity == Integer.MAX_VALUE ? null : new Word(capacity);
    }

    public LinkedBlockingQueue(Collection<? extends E> initial) {
        this(Integer.MAX_VALUE);
        for (E element : initial) {
            elements.add(Objects.requireNonNull(element));
        }
    }

    private static void checkInterrupt() throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
    }

    private boolean tryAdd(E element) {
        if (room == null) {
            elements.add(element);
            return true;
        }
        if (!reserve()) {
            return false;
        }
        try {
            elements.add(element);
        } catch (OutOfMemoryError full) {
            vacate(1);
            throw full;
        }
        return true;
    }

    /** A thread whose undoing uncovers a place goes for it, since the wake that announced it may be spent. */
    private boolean reserve() {
        boolean promising = room.value > 0;
        while (promising) {
            if (room.add(-1) > 0) {
                return true;
            }
            promising = room.add(1) >= 0;
        }
        return false;
    }

    private void vacate(int places) {
        if (room != null && places > 0) {
            room.add(places);
            room.wake(places);
        }
    }

    @Override
    public boolean offer(E element) {
        Objects.requireNonNull(element);
        if (room == null) {
            elements.add(element);
            return true;
        }
        while (!tryAdd(element)) {
            if (elements.size() >= capacity) {
                return false;
            }
            // Another thread is between the two counts. To fail now would contradict size().
            Thread.yield();
        }
        return true;
    }

    @Override
    public boolean offer(E element, long timeout, TimeUnit unit) throws InterruptedException {
        return addBy(Objects.requireNonNull(element), Deadline.after(timeout, unit));
    }

    @Override
    public void put(E element) throws InterruptedException {
        addBy(Objects.requireNonNull(element), Deadline.NEVER);
    }

    /** A thread that wakes tries before it gives up, so that no wake is lost. */
    private boolean addBy(E element, long deadline) throws InterruptedException {
        checkInterrupt();
        while (!tryAdd(element)) {
            checkInterrupt();
            int places = room.value;
            if (places <= 0 && !room.awaitManaged(places, deadline) && elements.size() >= capacity) {
                return false;
            }
        }
        return true;
    }

    @SuppressWarnings("unchecked")
    private E tryTake() {
        Object element = elements.poll();
        if (element != null) {
            vacate(1);
        }
        return (E) element;
    }

    @Override
    public E poll() {
        return tryTake();
    }

    @Override
    public E poll(long timeout, TimeUnit unit) throws InterruptedException {
        return takeBy(Deadline.after(timeout, unit), null);
    }

    @Override
    public E take() throws InterruptedException {
        return takeBy(Deadline.NEVER, null);
    }

    /** See {@link Conveyor#take}. */
    @SuppressWarnings("unchecked")
    final E takeBy(long deadline, Word closed) throws InterruptedException {
        checkInterrupt();
        Object element = Deadline.hasPassed(deadline) ? elements.poll() : elements.take(deadline, closed);
        if (element == null) {
            checkInterrupt();
        } else {
            vacate(1);
        }
        return (E) element;
    }

    @Override
    @SuppressWarnings("unchecked")
    public E peek() {
        return (E) elements.new Cursor(true).next();
    }

    @Override
    public int size() {
        return Math.min(elements.size(), capacity);
    }

    @Override
    public int remainingCapacity() {
        return Math.max(0, capacity - elements.size());
    }

    @Override
    public void clear() {
        vacate(elements.clear());
    }

    @Override
    public int drainTo(Collection<? super E> sink) {
        return drainTo(sink, Integer.MAX_VALUE);
    }

    @Override
    public int drainTo(Collection<? super E> sink, int maxElements) {
        if (Objects.requireNonNull(sink) == this) {
            throw new IllegalArgumentException();
        }
        int most = Math.min(maxElements, elements.size());
        int moved = 0;
        for (E element; moved < most && (element = tryTake()) != null; moved++) {
            sink.add(element);
        }
        return moved;
    }

    private static boolean find(Conveyor.Cursor cursor, Object wanted) {
        for (Object element; wanted != null && (element = cursor.next()) != null; ) {
            if (wanted.equals(element)) {
                return true;
            }
        }
        return false;
    }

    private boolean removeAt(Conveyor.Cursor cursor) {
        boolean removed = cursor.remove();
        if (removed) {
            vacate(1);
        }
        return removed;
    }

    @Override
    public boolean contains(Object wanted) {
        return find(elements.new Cursor(true), wanted);
    }

    @Override
    public boolean remove(Object wanted) {
        Conveyor.Cursor cursor = elements.new Cursor(true);
        while (find(cursor, wanted)) {
            if (removeAt(cursor)) {
                return true;
            }
        }
        return false;
    }

    private ArrayList<Object> snapshot() {
        ArrayList<Object> copy = new ArrayList<>();
        Conveyor.Cursor cursor = elements.new Cursor(false);
        for (Object element; (element = cursor.next()) != null; ) {
            copy.add(element);
        }
        return copy;
    }

    @Override
    public Object[] toArray() {
        return snapshot().toArray();
    }

    @Override
    public <T> T[] toArray(T[] array) {
        return snapshot().toArray(array);
    }

    @Override
    public Spliterator<E> spliterator() {
        return Spliterators.spliterator(this, Spliterator.CONCURRENT | Spliterator.ORDERED | Spliterator.NONNULL);
    }

    @Override
    public Iterator<E> iterator() {
        return new Walk();
    }

    private final class Walk implements Iterator<E> {
        private final Conveyor.Cursor ahead = elements.new Cursor(true);
        private Object upcoming = ahead.next();
        private Conveyor.Cursor returned;

        @Override
        public boolean hasNext() {
            return upcoming != null;
        }

        @Override
        @SuppressWarnings("unchecked")
        public E next() {
            Object element = upcoming;
            if (element == null) {
                throw new NoSuchElementException();
            }
            returned = elements.new Cursor(ahead);
            upcoming = ahead.next();
            return (E) element;
        }

        @Override
        public void remove() {
            if (returned == null) {
                throw new IllegalStateException();
            }
            removeAt(returned);
            returned = null;
        }
    }

    // The serialized form is the JDK's, locks and all.

    @Getter("serialPersistentFields")
    private static ObjectStreamField[] serialFields() {
        return new ObjectStreamField[] {
            new ObjectStreamField("capacity", int.class), new ObjectStreamField("count", AtomicInteger.class),
            new ObjectStreamField("putLock", ReentrantLock.class), new ObjectStreamField("notFull", Condition.class),
            new ObjectStreamField("takeLock", ReentrantLock.class), new ObjectStreamField("notEmpty", Condition.class)};
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
        Object[] all = toArray();
        ReentrantLock putLock = new ReentrantLock();
        ReentrantLock takeLock = new ReentrantLock();
        ObjectOutputStream.PutField fields = out.putFields();
        fields.put("capacity", capacity);
        fields.put("count", new AtomicInteger(all.length));
        fields.put("putLock", putLock);
        fields.put("notFull", putLock.newCondition());
        fields.put("takeLock", takeLock);
        fields.put("notEmpty", takeLock.newCondition());
        // The JDK holds both while it writes.
        putLock.lock();
        takeLock.lock();
        out.writeFields();
        for (Object element : all) {
            out.writeObject(element);
        }
        out.writeObject(null);
    }

    @SuppressWarnings("unchecked")
    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        LinkedBlockingQueue<E> empty = new LinkedBlockingQueue<>(in.readFields().get("capacity", 0));
        Unsafe unsafe = Unsafe.getUnsafe();
        unsafe.putInt(this, unsafe.objectFieldOffset(LinkedBlockingQueue.class, "capacity"), empty.capacity);
        unsafe.putReference(this, unsafe.objectFieldOffset(LinkedBlockingQueue.class, "elements"), empty.elements);
        unsafe.putReference(this, unsafe.objectFieldOffset(LinkedBlockingQueue.class, "room"), empty.room);
        for (Object element; (element = in.readObject()) != null; ) {
            add((E) element);
        }
    }
}
