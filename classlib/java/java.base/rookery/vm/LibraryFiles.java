package rookery.vm;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ServiceLoader;
import rookery.link.Patch;
import rookery.link.Replaces;

/** Points the JDK's readers of its own data files at copies in the image. */
final class LibraryFiles {
    private LibraryFiles() {}

    private static class TimeZoneData extends ByteArrayInputStream {
        TimeZoneData() {
            super(Intrinsics.libraryFile("lib/tzdb.dat"));
        }
    }

    @Patch("java/time/zone/TzdbZoneRulesProvider")
    private static final class ZoneRules {
        private ZoneRules() {}

        @Replaces("java/io/FileInputStream")
        static final class Data extends TimeZoneData {
            Data(File file) {}
        }
    }

    @Patch("java/time/zone/ZoneRulesProvider")
    private static final class ZoneProviders {
        private ZoneProviders() {}

        @Replaces("java/util/ServiceLoader.load")
        static ServiceLoader<?> none(Class<?> service, ClassLoader loader) {
            return ServiceLoader.loadInstalled(service);
        }
    }

    @Patch("sun/util/calendar/ZoneInfoFile")
    private static final class OldZoneRules {
        private OldZoneRules() {}

        @Replaces("java/io/FileInputStream")
        static final class Data extends TimeZoneData {
            Data(File file) {}
        }
    }

    @Patch("java/util/TimeZone")
    private static final class DefaultZone {
        private DefaultZone() {}

        private static String getSystemTimeZoneID(String javaHome) {
            return "UTC";
        }

        private static String getSystemGMTOffsetID() {
            return null;
        }
    }

    @Patch("java/util/Currency")
    private static final class Currencies {
        private Currencies() {}

        @Replaces("java/lang/Class.getResourceAsStream")
        static InputStream data(Class<?> reader, String name) {
            return new ByteArrayInputStream(Intrinsics.libraryFile("classes/java/util/currency.data"));
        }

        @Replaces("java/io/File.exists")
        static boolean hasOverrides(File file) {
            return false;
        }
    }

    @Patch("jdk/internal/icu/impl/NormalizerImpl")
    private static final class NormalForms {
        private NormalForms() {}

        @Replaces("jdk/internal/icu/impl/ICUBinary.getRequiredData")
        static ByteBuffer data(String path) {
            return ByteBuffer.wrap(path.endsWith("nfc.nrm")
                    ? Intrinsics.libraryFile("classes/jdk/internal/icu/impl/data/*/nfc.nrm")
                    : Intrinsics.libraryFile("classes/jdk/internal/icu/impl/data/*/nfkc.nrm"));
        }
    }

    @Patch("jdk/internal/icu/impl/UCharacterProperty")
    private static final class CharacterProperties {
        private CharacterProperties() {}

        @Replaces("jdk/internal/icu/impl/ICUBinary.getRequiredData")
        static ByteBuffer data(String path) {
            return ByteBuffer.wrap(Intrinsics.libraryFile("classes/jdk/internal/icu/impl/data/*/uprops.icu"));
        }
    }

    @Patch("jdk/internal/icu/impl/UBiDiProps")
    private static final class Directions {
        private Directions() {}

        @Replaces("jdk/internal/icu/impl/ICUBinary.getRequiredData")
        static ByteBuffer data(String path) {
            return ByteBuffer.wrap(Intrinsics.libraryFile("classes/jdk/internal/icu/impl/data/*/ubidi.icu"));
        }
    }

    @Patch("java/lang/CharacterName")
    private static final class CharacterNames {
        private CharacterNames() {}

        @Replaces("java/lang/Class.getResourceAsStream")
        static InputStream data(Class<?> reader, String name) {
            return new ByteArrayInputStream(Intrinsics.libraryFile("classes/java/lang/uniName.dat"));
        }
    }

    /** Few patterns name a character, and the names are larger than all the rest. */
    @Patch("java/util/regex/Pattern")
    private static final class Patterns {
        private Patterns() {}

        @Replaces("java/lang/Character.codePointOf")
        static int codePointIfLinked(String name) {
            if (Intrinsics.mentions("\\N") || Intrinsics.reaches("java/lang/CharacterName", "getInstance")) {
                return Character.codePointOf(name);
            }
            throw Failures.unsupported("\\N{...} in a program with no \\N in its string literals");
        }
    }

    @Patch("sun/net/www/MimeTable")
    private static final class MediaTypes {
        private MediaTypes() {}

        @Replaces("java/lang/Class.getResourceAsStream")
        static InputStream data(Class<?> reader, String name) {
            return new ByteArrayInputStream(Intrinsics.libraryFile("classes/sun/net/www/content-types.properties"));
        }
    }

    @Patch("java/net/IDN")
    private static final class DomainNames {
        private DomainNames() {}

        @Replaces("java/lang/Class.getResourceAsStream")
        static InputStream data(Class<?> reader, String name) {
            return new ByteArrayInputStream(Intrinsics.libraryFile("classes/sun/net/idn/uidna.spp"));
        }
    }
}
