package java.lang;

import rookery.link.Getter;
import rookery.link.Patch;
import rookery.vm.Intrinsics;

@Patch(value = "java/lang/Character", dropInitializer = true)
final class CharacterPatch {
    private CharacterPatch() {}

    @Getter("TYPE")
    static Class<?> type() {
        return Class.getPrimitiveClass("char");
    }

    @SuppressWarnings("removal")
    public static Character valueOf(char value) {
        return value < 128 ? Intrinsics.characterBoxes()[value] : new Character(value);
    }
}
