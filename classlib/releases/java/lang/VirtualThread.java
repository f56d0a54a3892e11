package java.lang;

import java.util.Locale;
import rookery.link.Inline;
import rookery.link.Since;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.Waits;

/**
 * Every thread of the VM is green, so a virtual one differs in little but how it waits: on its own core, where it
 * takes no room at a manager and gives back the stack that it does not use.
 */
@Since(21)
final class VirtualThread extends ThreadChanges.BaseVirtual {
    private static final int NO_PERMIT = 0;
    private static final int PERMIT = 1;

    /** Null once it has begun. */
    private Runnable task;
    /** One of the two above, or the thread's ticket. Whoever else swaps that out must resume the thread. */
    private volatile int parking;
    /** Published by the ticket. */
    private boolean isTimed;

    /** All of the machine is its scheduler. */
    VirtualThread(String name, int characteristics, Runnable task) {
        super(name, characteristics, false);
        this.task = task;
    }

    static final class Group {
        static final ThreadGroup ALL = new ThreadGroup(root(), "VirtualThreads");

        private static ThreadGroup root() {
            ThreadGroup group = currentThread().getThreadGroup();
            while (group.getParent() != null) {
                group = group.getParent();
            }
            return group;
        }
    }

    /** Does nothing when a program calls it. */
    @Override
    public void run() {
        Runnable body = currentThread() == this ? task : null;
        if (body != null) {
            task = null;
            body.run();
        }
    }

    @Inline
    private int swap(int value) {
        int offset = Intrinsics.fieldOffset("java/lang/VirtualThread", "parking");
        return Intrinsics.accessInt(Abi.SWAP, Abi.I32, this, offset, value, 0);
    }

    /** Returns whether it took the permit. An interrupt gives one, so none that follows the check is missed. */
    private boolean block(long nanos, boolean isSleep) {
        if (isTimed != (nanos != Waits.FOREVER)) {
            isTimed = !isTimed;
        }
        int ticket = Native.anchor(true);
        boolean hadPermit = swap(ticket) == PERMIT;
        boolean isResumed = !hadPermit && !isInterrupted() && Native.suspend(nanos, isSleep);
        boolean isClaimed = swap(NO_PERMIT) != ticket;
        if (isClaimed && !isResumed) {
            Native.suspend(Waits.FOREVER, isSleep);
        }
        Native.anchor(false);
        return hadPermit || isClaimed;
    }

    @Override
    void park() {
        block(Waits.FOREVER, false);
    }

    @Override
    void parkNanos(long nanos) {
        block(Math.max(nanos, 0), false);
    }

    @Override
    void unpark() {
        int before = swap(PERMIT);
        if (before != NO_PERMIT && before != PERMIT) {
            Native.resume(before);
        }
    }

    /** Leaves the permit as it would be without the sleep. */
    static void sleepNanos(long nanos) throws InterruptedException {
        VirtualThread self = (VirtualThread) currentThread();
        long deadline = Native.nanoTime() + nanos;
        boolean tookPermit = false;
        if (nanos == 0) {
            Native.yieldCore();
        }
        for (long left = nanos; !interrupted(); left = deadline - Native.nanoTime()) {
            if (left <= 0) {
                if (tookPermit) {
                    self.unpark();
                }
                return;
            }
            tookPermit |= self.block(left, true);
        }
        throw new InterruptedException();
    }

    @Override
    public void interrupt() {
        super.interrupt();
        unpark();
    }

    @Override
    public State getState() {
        int now = parking;
        return now == NO_PERMIT || now == PERMIT ? super.getState() : isTimed ? State.TIMED_WAITING : State.WAITING;
    }

    /** It has no carrier to name. */
    @Override
    public String toString() {
        String name = getName();
        return "VirtualThread[#" + getId() + (name.isEmpty() ? "" : ",") + name + "]/" + getState().name().toLowerCase(Locale.ROOT);
    }
}
