package java.lang;

import java.io.PrintStream;
import java.lang.ref.ReferenceQueue;
import java.util.Set;
import jdk.internal.access.JavaLangRefAccess;
import jdk.internal.misc.Unsafe;
import rookery.link.Added;
import rookery.link.Before;
import rookery.link.Getter;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.link.Since;
import rookery.link.Unsupported;
import rookery.vm.Intrinsics;

/** What classes, modules, numbers and strings have gained since 17. */
@Since(21)
final class LanguageChanges {
    private LanguageChanges() {}

    @Patch("java/lang/Class")
    private static final class Mirror {
        private static final int SUPER = 0x20;

        private Mirror() {}

        @Added
        public Set<?> accessFlags() {
            Class<?> self = (Class<?>) (Object) this;
            if (self.isArray() || self.getEnclosingClass() != null) {
                return Flag.maskToAccessFlags(self.getModifiers(), Location.INNER_CLASS);
            }
            return Flag.maskToAccessFlags(self.getModifiers() | (self.isInterface() || self.isPrimitive() ? 0 : SUPER), Location.CLASS);
        }

        @Added
        @Since(25)
        public static Class<?> forPrimitiveName(String name) {
            Class<?>[] all = {boolean.class, byte.class, char.class, short.class, int.class, long.class, float.class, double.class, void.class};
            for (Class<?> type : all) {
                if (name.equals(type.getName())) {
                    return type;
                }
            }
            return null;
        }

        /** It only decides what flags mean, so the newest will do. */
        @Added
        @Since(25)
        int getClassFileVersion() {
            return 44 + Intrinsics.release();
        }
    }

    @Patch("java/lang/reflect/AccessFlag")
    private static final class Flag {
        private Flag() {}

        @Shadow
        public static native Set<?> maskToAccessFlags(int mask, Location location);
    }

    @Patch("java/lang/reflect/AccessFlag$Location")
    private static final class Location {
        @Shadow static Location CLASS;
        @Shadow static Location INNER_CLASS;

        private Location() {}
    }

    @Patch("java/lang/Module")
    private static final class Modules {
        private Modules() {}

        @Added
        public boolean isNativeAccessEnabled() {
            return ((Module) (Object) this).isNamed();
        }
    }

    @Patch("java/lang/foreign/Linker")
    private interface ForeignFunctions {
        @Unsupported("foreign functions, since a board has no native libraries")
        static ForeignFunctions nativeLinker() {
            return null;
        }
    }

    /** Spares every image that can print a stack trace a class to initialise. */
    @Before(25)
    @Patch("java/lang/Throwable$WrappedPrintStream")
    private static final class TracePrinter {
        @Shadow private PrintStream printStream;

        private TracePrinter() {}

        Object lock() {
            return printStream;
        }
    }

    @Before(25)
    @Patch(value = "java/io/PrintStream", dropInitializer = true)
    private static final class Printing {
        private Printing() {}
    }

    /** All our queues use monitors. */
    @Before(25)
    @Optional
    @Patch("jdk/internal/util/ReferencedKeyMap")
    private static final class WeakTables {
        private WeakTables() {}

        @Replaces("jdk/internal/access/SharedSecrets.getJavaLangRefAccess")
        static JavaLangRefAccess noAccess() {
            return null;
        }

        @Replaces("jdk/internal/access/JavaLangRefAccess.newNativeReferenceQueue")
        static ReferenceQueue<?> queue(JavaLangRefAccess access) {
            return new ReferenceQueue<>();
        }
    }

    @Since(25)
    @Patch("java/lang/Integer")
    private static final class Integers {
        private Integers() {}

        @Getter("digits")
        static byte[] digits() {
            return "0123456789abcdefghijklmnopqrstuvwxyz".value();
        }
    }

    /** Dividing is cheaper than fetching a table from another core. */
    @Since(25)
    @Patch(value = "jdk/internal/util/DecimalDigits", dropInitializer = true)
    private static final class Decimals {
        private Decimals() {}

        @Getter("UNSAFE")
        static Unsafe unsafe() {
            return Unsafe.getUnsafe();
        }

        public static void putPair(char[] text, int at, int value) {
            text[at] = (char) ('0' + value / 10);
            text[at + 1] = (char) ('0' + value % 10);
        }

        public static void uncheckedPutPairLatin1(byte[] text, int at, int value) {
            text[at] = (byte) ('0' + value / 10);
            text[at + 1] = (byte) ('0' + value % 10);
        }

        public static void uncheckedPutPairUTF16(byte[] text, int at, int value) {
            StringUTF16.putChar(text, at, '0' + value / 10);
            StringUTF16.putChar(text, at + 1, '0' + value % 10);
        }

        private static void uncheckedPutCharLatin1(byte[] text, int at, int letter) {
            text[at] = (byte) letter;
        }
    }

    @Since(25)
    @Patch("java/lang/StringConcatHelper")
    private static final class Concatenation {
        private Concatenation() {}

        static byte[] newArray(int bytes) {
            if (bytes < 0) {
                throw new OutOfMemoryError("Overflow: String length out of range");
            }
            return new byte[bytes];
        }
    }
}
