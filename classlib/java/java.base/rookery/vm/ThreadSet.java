package rookery.vm;

/** Threads in order of arrival. It does without the collections, to keep small images small. */
public final class ThreadSet {
    private Thread[] threads = new Thread[8];
    private int size;

    public synchronized boolean add(Thread thread) {
        if (indexOf(thread) >= 0) {
            return false;
        }
        if (size == threads.length) {
            threads = copy(2 * size);
        }
        threads[size++] = thread;
        return true;
    }

    public synchronized boolean remove(Thread thread) {
        int index = indexOf(thread);
        if (index >= 0) {
            System.arraycopy(threads, index + 1, threads, index, --size - index);
            threads[size] = null;
        }
        return index >= 0;
    }

    public synchronized Thread[] toArray() {
        return copy(size);
    }

    private Thread[] copy(int length) {
        Thread[] copy = new Thread[length];
        System.arraycopy(threads, 0, copy, 0, size);
        return copy;
    }

    private int indexOf(Thread thread) {
        int index = size - 1;
        while (index >= 0 && threads[index] != thread) {
            index--;
        }
        return index;
    }
}
