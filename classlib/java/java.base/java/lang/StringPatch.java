package java.lang;

import java.io.ObjectStreamField;
import java.util.Comparator;
import rookery.link.Added;
import rookery.link.Constant;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Interned;
import rookery.vm.Intrinsics;

/** Strings never change, and no core should have to initialise a class before using one. */
@Patch(value = "java/lang/String", dropInitializer = true)
public final class StringPatch {
    @Shadow @Constant static final boolean COMPACT_STRINGS = true;

    private StringPatch() {}

    @Getter("serialPersistentFields")
    static ObjectStreamField[] serialFields() {
        return new ObjectStreamField[0];
    }

    @Shadow
    private static native byte[] encodeUTF8(byte coder, byte[] value, boolean replace);

    @Added
    public static byte[] utf8(String text) {
        return encodeUTF8(text.coder(), text.value(), true);
    }

    /** The string's own bytes, which nobody may change; or null unless it is all ASCII. */
    @Added
    public static byte[] ascii(String text) {
        return text.coder() == 0 && !StringCoding.hasNegatives(text.value(), 0, text.length()) ? text.value() : null;
    }

    @Getter("CASE_INSENSITIVE_ORDER")
    static Comparator<?> caseInsensitiveOrder() {
        return (Comparator<?>) Intrinsics.blank(CaseInsensitive.class);
    }

    public String intern() {
        return Interned.intern((String) (Object) this);
    }

    @Patch("java/lang/String$CaseInsensitiveComparator")
    private static final class CaseInsensitive {
        private CaseInsensitive() {}
    }

    @Patch(value = "java/lang/StringUTF16", dropInitializer = true)
    private static final class Utf16 {
        @Shadow @Constant static final int HI_BYTE_SHIFT = 0;
        @Shadow @Constant static final int LO_BYTE_SHIFT = 8;

        private Utf16() {}
    }

    @Patch(value = "java/lang/StringConcatHelper", dropInitializer = true)
    private static final class Concatenation {
        private Concatenation() {}

        static byte[] newArray(long lengthAndCoder) {
            long bytes = (long) (int) lengthAndCoder << (int) (lengthAndCoder >> 32);
            if (bytes < 0 || bytes > Integer.MAX_VALUE) {
                throw new OutOfMemoryError("Overflow: String length out of range");
            }
            return new byte[(int) bytes];
        }
    }

    @Patch(value = "java/lang/AbstractStringBuilder", dropInitializer = true)
    private static final class Builder {
        private Builder() {}

        @Getter("EMPTYVALUE")
        static byte[] empty() {
            return "".value();
        }
    }

    @Patch(value = "java/lang/StringBuffer", dropInitializer = true)
    private static final class Buffer {
        private Buffer() {}

        @Getter("serialPersistentFields")
        static ObjectStreamField[] serialFields() {
            return new ObjectStreamField[] {new ObjectStreamField("value", char[].class),
                new ObjectStreamField("count", int.class), new ObjectStreamField("shared", boolean.class)};
        }
    }
}
