package rookery.sync;

import rookery.link.Inline;
import rookery.vm.Abi;
import rookery.vm.Intrinsics;
import rookery.vm.Native;

/** An atomic int whose change threads can wait for, at its manager. Atomics return the old value. */
public class Word {
    public volatile int value;

    public Word() {}

    public Word(int value) {
        this.value = value;
    }

    @Inline
    private static int offset() {
        return Intrinsics.fieldOffset("rookery/sync/Word", "value");
    }

    @Inline
    public final int add(int amount) {
        return Intrinsics.accessInt(Abi.ADD, Abi.I32, this, offset(), amount, 0);
    }

    @Inline
    public final int or(int bits) {
        return Intrinsics.accessInt(Abi.OR, Abi.I32, this, offset(), bits, 0);
    }

    @Inline
    public final boolean compareAndSet(int expected, int replacement) {
        return Intrinsics.accessInt(Abi.COMPARE_AND_SET, Abi.I32, this, offset(), replacement, expected) != 0;
    }

    @Inline
    public final void wake(int waiters) {
        Native.wakeWord(this, offset(), waiters);
    }

    @Inline
    public final void wakeAll() {
        wake(Integer.MAX_VALUE);
    }

    /** See {@link Blocking#await}. */
    @Inline
    public final boolean await(int seen, long deadline) {
        return Blocking.await(this, offset(), seen, deadline);
    }

    @Inline
    public final boolean awaitManaged(int seen, long deadline) {
        return Blocking.awaitManaged(this, offset(), seen, deadline);
    }
}
