package java.lang.ref;

import rookery.link.NeverInline;

/** The collector clears {@code referent}, and passes the references that have a queue to the runtime. */
public abstract class Reference<T> {
    // The VM finds these by name.
    private T referent;
    private Reference<?> discovered;
    private final boolean notifies;

    private final ReferenceQueue<? super T> queue;
    /** Guarded, like {@code next}, by the queue's lock. */
    boolean everEnqueued;
    /** The next in the queue, or itself at the end; null outside it. */
    Reference<? extends T> next;

    Reference(T referent) {
        this(referent, null);
    }

    Reference(T referent, ReferenceQueue<? super T> queue) {
        this.referent = referent;
        this.queue = queue;
        notifies = queue != null;
    }

    public static void enqueueCleared(Reference<?> first) {
        while (first != null) {
            Reference<?> following = first.discovered;
            first.discovered = null;
            first.addToQueue();
            first = following;
        }
    }

    public T get() {
        return referent;
    }

    public final boolean refersTo(T object) {
        return referent == object;
    }

    public void clear() {
        referent = null;
    }

    public boolean enqueue() {
        referent = null;
        return addToQueue();
    }

    @Deprecated
    public boolean isEnqueued() {
        return notifies && queue.holds(this);
    }

    private boolean addToQueue() {
        return notifies && queue.add(this);
    }

    @NeverInline
    public static void reachabilityFence(Object object) {}

    @Override
    protected Object clone() throws CloneNotSupportedException {
        throw new CloneNotSupportedException();
    }
}
