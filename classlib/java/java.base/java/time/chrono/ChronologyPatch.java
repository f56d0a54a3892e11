package java.time.chrono;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Properties;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.vm.Intrinsics;

/** Finds the JDK's calendars by name, with no search for others. */
@Patch("java/time/chrono/AbstractChronology")
final class ChronologyPatch {
    private ChronologyPatch() {}

    private static boolean initCache() {
        AbstractChronology.registerChrono(HijrahChronology.INSTANCE);
        AbstractChronology.registerChrono(JapaneseChronology.INSTANCE);
        AbstractChronology.registerChrono(MinguoChronology.INSTANCE);
        AbstractChronology.registerChrono(ThaiBuddhistChronology.INSTANCE);
        return AbstractChronology.registerChrono(IsoChronology.INSTANCE) == null;
    }

    @Patch("java/time/chrono/HijrahChronology")
    private static final class Hijrah {
        private Hijrah() {}

        @Replaces("java/nio/file/Path.of")
        static Path noFolder(String first, String[] more) {
            return null;
        }

        private static void registerCustomChrono() {}

        private static Properties readConfigProperties(String id, String type) throws IOException {
            Properties months = new Properties();
            months.load(new ByteArrayInputStream(
                    Intrinsics.libraryFile("classes/java/time/chrono/hijrah-config-Hijrah-umalqura_islamic-umalqura.properties")));
            return months;
        }
    }
}
