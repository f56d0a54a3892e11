package rookery.vm;

import java.util.Locale;

/** The locales whose conventions the image holds: the root, English and US English. */
public final class Locales {
    private Locales() {}

    public static boolean isKnown(Locale locale) {
        String language = locale.getLanguage();
        String country = locale.getCountry();
        return (language.isEmpty() || language.equals("en")) && (country.isEmpty() || country.equals("US"));
    }

    public static void require(Locale locale) {
        if (locale != Locale.US && !isKnown(locale)) {
            throw Failures.unsupported("the conventions of the locale " + locale + "; use Locale.US or Locale.ROOT");
        }
    }
}
