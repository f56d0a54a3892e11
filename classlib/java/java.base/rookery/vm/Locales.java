package rookery.vm;

import java.util.Locale;

/** The locales whose conventions the image holds: the root, English and US English. */
public final class Locales {
    /** The languages that have, in some country or script, other digits. */
    private static final String WITH_OWN_DIGITS = " ar as bn ckb dz fa ks lrc mni mr my mzn ne pa ps sa sat sd ur uz ";

    private Locales() {}

    public static boolean isKnown(Locale locale) {
        String language = locale.getLanguage();
        String country = locale.getCountry();
        boolean isPlain = locale.getScript().isEmpty() && locale.getVariant().isEmpty() && !locale.hasExtensions();
        return isPlain && (country.isEmpty() && language.isEmpty() || language.equals("en") && (country.isEmpty() || country.equals("US")));
    }

    /** Lets a locale through if its digits are sure to be 0 to 9. */
    public static void requireAsciiDigits(Locale locale) {
        if (locale != null && locale != Locale.US
                && (locale.hasExtensions() || WITH_OWN_DIGITS.contains(" " + locale.getLanguage() + " "))) {
            require(locale);
        }
    }

    public static void require(Locale locale) {
        if (locale != Locale.US && !isKnown(locale)) {
            throw Failures.unsupported("the conventions of the locale " + locale + "; use Locale.US or Locale.ROOT");
        }
    }
}
