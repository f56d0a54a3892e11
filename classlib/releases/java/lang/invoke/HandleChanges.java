package java.lang.invoke;

import java.util.List;
import rookery.link.Hidden;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.link.Since;
import sun.invoke.util.Wrapper;

/** The places at which later releases would generate a method handle. */
@Since(21)
final class HandleChanges {
    private HandleChanges() {}

    @Hidden
    @Patch("java/lang/invoke/MethodHandles")
    private static final class Dropping {
        private Dropping() {}

        @Shadow
        private static native int dropArgumentChecks(MethodType type, int position, Class<?>[] dropped);

        static MethodHandle dropArgumentsTrusted(MethodHandle target, int position, Class<?>[] types) {
            dropArgumentChecks(target.type(), position, types);
            return Combinators.drop(target, position, List.of(types));
        }
    }

    @Hidden
    @Patch("java/lang/invoke/MethodHandleImpl")
    private static final class Forms {
        private Forms() {}

        static MethodHandle makeTryFinally(MethodHandle target, MethodHandle cleanup, Class<?> result, Class<?>[] parameters) {
            return ControlFlow.makeTryFinally(target, cleanup, result, List.of(parameters));
        }

        @Since(25)
        static MethodHandle makeConstantReturning(Class<?> type, Object value) {
            Object constant = type.isPrimitive() ? Wrapper.forPrimitiveType(type).convert(value, type) : type.cast(value);
            return new Adapter(MethodType.methodType(type), arguments -> constant);
        }
    }

    /** No class is ever unloaded. */
    @Patch("java/lang/invoke/MethodHandle")
    private static final class Caching {
        private Caching() {}

        private boolean isSafeToCache(MethodType type) {
            return true;
        }
    }
}
