package java.lang;

import java.util.Objects;
import rookery.link.Patch;

@Patch("java/lang/Enum")
final class EnumPatch {
    private EnumPatch() {}

    /** A class is read-only, so it cannot keep the JDK's directory of constants. */
    public static <T extends Enum<T>> T valueOf(Class<T> type, String name) {
        T[] constants = type.getEnumConstantsShared();
        if (constants == null) {
            throw new IllegalArgumentException(type.getName().concat(" is not an enum class"));
        }
        Objects.requireNonNull(name, "Name is null");
        for (T constant : constants) {
            if (constant.name().equals(name)) {
                return constant;
            }
        }
        throw new IllegalArgumentException("No enum constant " + type.getCanonicalName() + "." + name);
    }
}
