package java.util.concurrent.atomic;

import rookery.link.Before;
import rookery.link.Constant;
import rookery.link.Patch;
import rookery.link.Shadow;

@Before(25) @Patch("java/util/concurrent/atomic/AtomicLong")
final class AtomicLongPatch {
    @Shadow @Constant static final boolean VM_SUPPORTS_LONG_CAS = true;

    private AtomicLongPatch() {}

    private static boolean VMSupportsCS8() {
        return true;
    }
}
