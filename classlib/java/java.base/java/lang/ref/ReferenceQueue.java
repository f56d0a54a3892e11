package java.lang.ref;

import rookery.vm.Native;
import rookery.vm.Waits;

/** Needs no initialiser, since the collector's daemon may not wait for one. */
public class ReferenceQueue<T> {
    private final Object lock = new Object();
    private volatile Reference<? extends T> head;

    public ReferenceQueue() {}

    @SuppressWarnings({"rawtypes", "unchecked"})
    boolean add(Reference<? extends T> reference) {
        synchronized (lock) {
            if (reference.everEnqueued) {
                return false;
            }
            Reference first = head;
            reference.everEnqueued = true;
            reference.next = first == null ? (Reference) reference : first;
            head = reference;
            lock.notifyAll();
            return true;
        }
    }

    boolean holds(Reference<?> reference) {
        synchronized (lock) {
            return reference.next != null;
        }
    }

    public Reference<? extends T> poll() {
        if (head == null) {
            return null;
        }
        synchronized (lock) {
            Reference<? extends T> first = head;
            if (first != null) {
                head = first.next == first ? null : first.next;
                first.next = null;
            }
            return first;
        }
    }

    public Reference<? extends T> remove() throws InterruptedException {
        return remove(0);
    }

    public Reference<? extends T> remove(long millis) throws InterruptedException {
        if (millis < 0) {
            throw new IllegalArgumentException("Negative timeout value");
        }
        long deadline = Native.nanoTime() + Waits.nanos(millis, 0);
        synchronized (lock) {
            while (true) {
                Reference<? extends T> first = poll();
                long left = deadline - Native.nanoTime();
                if (first != null || millis != 0 && left <= 0) {
                    return first;
                }
                Waits.on(lock, millis == 0 ? Waits.FOREVER : left);
            }
        }
    }
}
