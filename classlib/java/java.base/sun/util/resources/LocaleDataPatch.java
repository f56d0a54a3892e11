package sun.util.resources;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Locale;
import java.util.ResourceBundle;
import java.util.ResourceBundlePatch;
import java.util.function.Function;
import rookery.link.Added;
import rookery.link.Before;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.Locales;
import sun.util.locale.provider.LocaleProviderAdapter;

/** Names the JDK's bundles in code, so that each family is linked only where it is used, and built only then. */
@Patch(value = "sun/util/resources/LocaleData", dropInitializer = true)
final class LocaleDataPatch {
    @Shadow private LocaleProviderAdapter.Type type;

    private LocaleDataPatch() {}

    @Added
    private boolean isCldr() {
        return type == LocaleProviderAdapter.Type.CLDR;
    }

    public ResourceBundle getDateFormatData(Locale locale) {
        return (isCldr() ? Formats.CLDR : Formats.JRE).of(type, locale, key -> Intrinsics.find("FormatData", key));
    }

    public ResourceBundle getNumberFormatData(Locale locale) {
        return getDateFormatData(locale);
    }

    private static OpenListResourceBundle getSupplementary(String name, Locale locale) {
        if (locale.equals(Locale.ROOT)) {
            return new sun.text.resources.JavaTimeSupplementary();
        }
        if (Intrinsics.hasLocales() && !Locales.isUsual(locale) && !name.contains(".cldr.")) {
            Object found = NamedLocales.find(LocaleProviderAdapter.Type.JRE, locale, locale, key -> Intrinsics.find("JavaTimeSupplementary", key));
            return found instanceof OpenListResourceBundle bundle ? bundle : null;
        }
        return Intrinsics.release() < 25 && locale.equals(Locale.ENGLISH) ? (OpenListResourceBundle) English.supplement() : null;
    }

    public ResourceBundle getCalendarData(Locale locale) {
        return (isCldr() ? Calendars.CLDR : Calendars.JRE).of(type, locale, key -> Intrinsics.find("CalendarData", key));
    }

    public OpenListResourceBundle getCurrencyNames(Locale locale) {
        return (OpenListResourceBundle) (isCldr() ? Currencies.CLDR : Currencies.JRE)
                .of(type, locale, key -> Intrinsics.find("CurrencyNames", key));
    }

    public OpenListResourceBundle getLocaleNames(Locale locale) {
        return (OpenListResourceBundle) Names.CLDR.of(LocaleProviderAdapter.Type.CLDR, locale, key -> Intrinsics.find("LocaleNames", key));
    }

    public TimeZoneNamesBundle getTimeZoneNames(Locale locale) {
        return (TimeZoneNamesBundle) (isCldr() ? Zones.CLDR : Zones.JRE).of(type, locale, key -> Intrinsics.find("TimeZoneNames", key));
    }

    public ResourceBundle getBreakIteratorInfo(Locale locale) {
        return new Family(new sun.text.resources.BreakIteratorInfo()).of(forBreaking(locale));
    }

    public ResourceBundle getBreakIteratorResources(Locale locale) {
        return new Family(new sun.text.resources.BreakIteratorResources()).of(forBreaking(locale));
    }

    /** Only Thai has rules of its own. */
    @Added
    private static Locale forBreaking(Locale locale) {
        if (locale.getLanguage().equals("th")) {
            throw Failures.unsupported("finding the words of Thai, which takes a dictionary");
        }
        return Locale.ROOT;
    }

    public ResourceBundle getCollationData(Locale locale) {
        return new Family(new sun.text.resources.CollationData()).of(type, locale, key -> Intrinsics.find("CollationData", key));
    }

    /** The bundles of the root, of English and of US English, as far as there are any. */
    private static final class Family {
        private final ResourceBundle[] members;

        Family(ResourceBundle... members) {
            this.members = members;
            Locale[] locales = {Locale.ROOT, Locale.ENGLISH, Locale.US};
            for (int i = 0; i < members.length; i++) {
                ResourceBundlePatch.adopt(members[i], members[0].getClass().getName(), locales[i], i > 0 ? members[i - 1] : null);
            }
        }

        ResourceBundle of(LocaleProviderAdapter.Type type, Locale locale, Function<String, Object> catalogue) {
            return Intrinsics.hasLocales() && !Locales.isUsual(locale) ? NamedLocales.chain(type, locale, this::of, catalogue) : of(locale);
        }

        ResourceBundle of(Locale locale) {
            Locales.requireUsual(locale);
            int depth = locale.getLanguage().isEmpty() ? 0 : locale.getCountry().isEmpty() ? 1 : 2;
            return members[Math.min(depth, members.length - 1)];
        }
    }

    private static final class Formats {
        static final Family CLDR =
                new Family(new sun.text.resources.cldr.FormatData(), new sun.text.resources.cldr.FormatData_en());
        static final Family JRE = Intrinsics.release() >= 25 ? new Family(new sun.text.resources.FormatData())
                : new Family(new sun.text.resources.FormatData(), English.formats(), English.americanFormats());
    }

    private static final class Calendars {
        static final Family CLDR = new Family(new sun.util.resources.cldr.CalendarData());
        static final Family JRE = Intrinsics.release() >= 25 ? new Family(new CalendarData()) : new Family(new CalendarData(), English.calendars());
    }

    private static final class Currencies {
        static final Family CLDR =
                new Family(new sun.util.resources.cldr.CurrencyNames(), new sun.util.resources.cldr.CurrencyNames_en());
        static final Family JRE = new Family(new CurrencyNames());
    }

    private static final class Names {
        static final Family CLDR =
                new Family(new sun.util.resources.cldr.LocaleNames(), new sun.util.resources.cldr.LocaleNames_en());
    }

    private static final class Zones {
        static final Family CLDR =
                new Family(new sun.util.resources.cldr.TimeZoneNames(), new sun.util.resources.cldr.TimeZoneNames_en());
        static final Family JRE = Intrinsics.release() >= 25 ? new Family(new TimeZoneNames()) : new Family(new TimeZoneNames(), English.zones());
    }

    @Patch("sun/util/resources/BreakIteratorResourceBundle")
    private static final class BreakRules {
        private BreakRules() {}

        @Before(25)
        private InputStream getResourceAsStream(String path) {
            return rules(null, path);
        }

        @Optional
        @Replaces("java/lang/Module.getResourceAsStream")
        static InputStream rules(Module module, String path) {
            return new ByteArrayInputStream(switch (path.charAt(path.lastIndexOf('/') + 1)) {
                case 'C' -> Intrinsics.release() < 21 ? Intrinsics.libraryFile("classes/sun/text/resources/CharacterBreakIteratorData") : null;
                case 'L' -> Intrinsics.libraryFile("classes/sun/text/resources/LineBreakIteratorData");
                case 'S' -> Intrinsics.libraryFile("classes/sun/text/resources/SentenceBreakIteratorData");
                default -> Intrinsics.libraryFile("classes/sun/text/resources/WordBreakIteratorData");
            });
        }
    }
}
