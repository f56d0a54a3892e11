package java.lang;

import rookery.link.Getter;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

@Patch(value = "java/lang/Short", dropInitializer = true)
final class ShortPatch {
    private ShortPatch() {}

    @Getter("TYPE")
    static Class<?> type() {
        return Class.getPrimitiveClass("short");
    }

    @SuppressWarnings("removal")
    public static Short valueOf(short value) {
        return value == (byte) value ? Intrinsics.shortBoxes()[value + 128] : new Short(value);
    }
}
