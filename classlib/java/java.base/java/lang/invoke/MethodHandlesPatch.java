package java.lang.invoke;

import java.lang.reflect.Member;
import java.nio.ByteOrder;
import jdk.internal.misc.Unsafe;
import rookery.link.Constant;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.link.Unsupported;
import rookery.vm.Caller;
import rookery.vm.Failures;

/** Makes lookups and variable handles. */
@Patch(value = "java/lang/invoke/MethodHandles", dropInitializer = true)
final class MethodHandlesPatch {
    private MethodHandlesPatch() {}

    /** The builder folds every direct call. */
    public static MethodHandles.Lookup lookup() {
        return new MethodHandles.Lookup(Caller.resolve(Caller.capture()));
    }

    public static <T extends Member> T reflectAs(Class<T> expected, MethodHandle target) {
        return expected.cast(LookupPatch.cracked(target).member);
    }

    public static VarHandle arrayElementVarHandle(Class<?> type) {
        return new ElementHandle(type);
    }

    public static VarHandle byteArrayViewVarHandle(Class<?> view, ByteOrder order) {
        return new ViewHandle(byte[].class, view, order);
    }

    public static VarHandle byteBufferViewVarHandle(Class<?> view, ByteOrder order) {
        return new ViewHandle(java.nio.ByteBuffer.class, view, order);
    }

    /** The builder links lambdas and concatenations itself; called by hand, these would write classes. */
    @Patch("java/lang/invoke/LambdaMetafactory")
    @Unsupported(Failures.DEFINING_CLASSES)
    private static final class Lambdas {
        private Lambdas() {}
    }

    @Patch("java/lang/invoke/StringConcatFactory")
    @Unsupported("calling StringConcatFactory by hand")
    private static final class Concatenations {
        private Concatenations() {}
    }

    @Patch("java/lang/invoke/MethodHandleProxies")
    private static final class Proxies {
        private Proxies() {}

        private static MethodHandle bindCaller(MethodHandle target, Class<?> caller) {
            return target;
        }
    }

    /** Its settings are for the JDK's generator. */
    @Patch(value = "java/lang/invoke/MethodHandleStatics", dropInitializer = true)
    private static final class Settings {
        @Shadow @Constant static final boolean DEBUG_METHOD_HANDLE_NAMES = false;

        private Settings() {}

        @Getter("UNSAFE")
        static Unsafe unsafe() {
            return Unsafe.getUnsafe();
        }
    }
}
