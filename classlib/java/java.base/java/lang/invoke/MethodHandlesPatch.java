package java.lang.invoke;

import java.lang.reflect.Member;
import java.nio.ByteOrder;
import jdk.internal.misc.Unsafe;
import rookery.link.Constant;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Caller;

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
