package java.time.chrono;

import rookery.link.Patch;

/** Only ISO is found by name. The other calendars are linked where a program names their classes. */
@Patch("java/time/chrono/AbstractChronology")
final class ChronologyPatch {
    private ChronologyPatch() {}

    private static boolean initCache() {
        return AbstractChronology.registerChrono(IsoChronology.INSTANCE) == null;
    }
}
