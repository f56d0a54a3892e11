package java.lang;

import java.util.List;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Intrinsics;
import rookery.vm.Traces;

/** Without an initialiser, so that an error can be made when the stack or the heap is nearly full. */
@Patch(value = "java/lang/Throwable", dropInitializer = true)
final class ThrowablePatch {
    @Shadow Object backtrace;
    @Shadow private StackTraceElement[] stackTrace;

    private ThrowablePatch() {}

    @Getter("UNASSIGNED_STACK")
    static StackTraceElement[] unresolved() {
        return (StackTraceElement[]) Intrinsics.blank(StackTraceElement[].class);
    }

    @Getter("SUPPRESSED_SENTINEL")
    static List<?> noneSuppressed() {
        return (List<?>) Intrinsics.blank(EmptyList.class);
    }

    @Getter("EMPTY_THROWABLE_ARRAY")
    static Throwable[] noThrowables() {
        return new Throwable[0];
    }

    public Throwable fillInStackTrace() {
        if (stackTrace != null) {
            backtrace = Traces.capture();
            stackTrace = unresolved();
        }
        return (Throwable) (Object) this;
    }

    private synchronized StackTraceElement[] getOurStackTrace() {
        if (stackTrace == unresolved() && backtrace != null) {
            stackTrace = Traces.resolve((int[]) backtrace, getClass());
        }
        return stackTrace == null ? unresolved() : stackTrace;
    }

    @Patch("java/util/Collections$EmptyList")
    private static final class EmptyList {
        private EmptyList() {}
    }
}
