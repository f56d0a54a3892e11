package sun.util.resources;

import java.util.ResourceBundle;
import rookery.link.Before;
import rookery.link.Patch;
import rookery.link.Shadow;

/** The JDK's own English bundles. Java 25 has only CLDR's, so they cannot be named in code. */
@Before(25)
final class English {
    private English() {}

    static ResourceBundle supplement() { return (ResourceBundle) (Object) new Supplement(); }
    static ResourceBundle formats() { return (ResourceBundle) (Object) new Formats(); }
    static ResourceBundle americanFormats() { return (ResourceBundle) (Object) new AmericanFormats(); }
    static ResourceBundle calendars() { return (ResourceBundle) (Object) new Calendars(); }
    static ResourceBundle zones() { return (ResourceBundle) (Object) new Zones(); }

    @Patch("sun/text/resources/JavaTimeSupplementary_en")
    private static final class Supplement {
        @Shadow Supplement() {}
    }

    @Patch("sun/text/resources/FormatData_en")
    private static final class Formats {
        @Shadow Formats() {}
    }

    @Patch("sun/text/resources/FormatData_en_US")
    private static final class AmericanFormats {
        @Shadow AmericanFormats() {}
    }

    @Patch("sun/util/resources/CalendarData_en")
    private static final class Calendars {
        @Shadow Calendars() {}
    }

    @Patch("sun/util/resources/TimeZoneNames_en")
    private static final class Zones {
        @Shadow Zones() {}
    }
}
