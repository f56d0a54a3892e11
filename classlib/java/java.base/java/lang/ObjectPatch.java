package java.lang;

import rookery.link.Inline;
import rookery.link.Named;
import rookery.link.Patch;
import rookery.vm.Arrays;
import rookery.vm.Classes;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.Waits;

/** The methods that {@code Object} declares final are spelt differently here, since this class inherits them. */
@Patch("java/lang/Object")
final class ObjectPatch {
    private ObjectPatch() {}

    @Inline
    @Named("getClass")
    public Class<?> mirror() {
        return Classes.of(Intrinsics.classOf(this));
    }

    @Named("hashCode")
    public int identityHash() {
        return Native.identityHash(this);
    }

    @Override
    protected Object clone() throws CloneNotSupportedException {
        Object self = this;
        if (!(self instanceof Cloneable)) {
            throw new CloneNotSupportedException(getClass().getName());
        }
        return getClass().isArray() ? Arrays.copy(self) : Native.cloneInstance(self);
    }

    @Named("notify")
    public void wakeOne() {
        if (!Native.monitorNotify(this, false)) {
            throw Failures.notOwner();
        }
    }

    @Named("notifyAll")
    public void wakeAll() {
        if (!Native.monitorNotify(this, true)) {
            throw Failures.notOwner();
        }
    }

    @Named("wait")
    public void await() throws InterruptedException {
        Waits.on(this, Waits.FOREVER);
    }

    @Named("wait")
    public void await(long millis) throws InterruptedException {
        Waits.on(this, millis == 0 ? Waits.FOREVER : Waits.nanos(millis, 0));
    }
}
