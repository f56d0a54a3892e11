package java.lang;

import rookery.link.Getter;
import rookery.link.Patch;

@Patch(value = "java/lang/Void", dropInitializer = true)
final class VoidPatch {
    private VoidPatch() {}

    @Getter("TYPE")
    static Class<?> type() {
        return Class.getPrimitiveClass("void");
    }
}
