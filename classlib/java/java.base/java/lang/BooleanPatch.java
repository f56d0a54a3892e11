package java.lang;

import rookery.link.Getter;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

@Patch(value = "java/lang/Boolean", dropInitializer = true)
final class BooleanPatch {
    private BooleanPatch() {}

    @Getter("TYPE")
    static Class<?> type() {
        return Class.getPrimitiveClass("boolean");
    }

    @Getter("FALSE")
    static Boolean no() {
        return Intrinsics.booleanBoxes()[0];
    }

    @Getter("TRUE")
    static Boolean yes() {
        return Intrinsics.booleanBoxes()[1];
    }
}
