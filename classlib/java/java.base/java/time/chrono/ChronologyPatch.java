package java.time.chrono;

import rookery.link.Patch;

/** All calendars but the Hijrah one, which needs files, are found by name. */
@Patch("java/time/chrono/AbstractChronology")
final class ChronologyPatch {
    private ChronologyPatch() {}

    private static boolean initCache() {
        AbstractChronology.registerChrono(JapaneseChronology.INSTANCE);
        AbstractChronology.registerChrono(MinguoChronology.INSTANCE);
        AbstractChronology.registerChrono(ThaiBuddhistChronology.INSTANCE);
        return AbstractChronology.registerChrono(IsoChronology.INSTANCE) == null;
    }
}
