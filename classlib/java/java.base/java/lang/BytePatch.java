package java.lang;

import rookery.link.Getter;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

@Patch(value = "java/lang/Byte", dropInitializer = true)
final class BytePatch {
    private BytePatch() {}

    @Getter("TYPE")
    static Class<?> type() {
        return Class.getPrimitiveClass("byte");
    }

    @SuppressWarnings("removal")
    public static Byte valueOf(byte value) {
        return Intrinsics.byteBoxes()[value + 128];
    }
}
