package rookery.vm;

import java.util.Locale;

/** Every image has the conventions of the root, English and US English. It has others if the program names them. */
public final class Locales {
    /** The languages that have, in some country or script, other digits. */
    private static final String WITH_OWN_DIGITS = " ar as bn ckb dz fa ks lrc mni mr my mzn ne pa ps sa sat sd ur uz ";

    private Locales() {}

    public static boolean isUsual(Locale locale) {
        if (locale == Locale.US) {
            return true;
        }
        String language = locale.getLanguage();
        String country = locale.getCountry();
        boolean isPlain = locale.getScript().isEmpty() && locale.getVariant().isEmpty() && !locale.hasExtensions();
        return isPlain && (country.isEmpty() && language.isEmpty() || language.equals("en") && (country.isEmpty() || country.equals("US")));
    }

    public static boolean isKept(Locale locale) {
        Object codes = Intrinsics.find("locales", " kept");
        String language = locale.getLanguage();
        String country = locale.getCountry();
        return (language.isEmpty() || Catalogue.lists(codes, language)) && (country.length() != 2 || Catalogue.lists(codes, country));
    }

    public static boolean hasAsciiDigits(Locale locale) {
        return locale == null || locale == Locale.US
                || !locale.hasExtensions() && !WITH_OWN_DIGITS.contains(" " + locale.getLanguage() + " ");
    }

    public static void requireUsual(Locale locale) {
        if (!isUsual(locale)) {
            throw leftOut(locale);
        }
    }

    public static RuntimeException leftOut(Locale locale) {
        String tag = locale.getCountry().isEmpty() ? locale.getLanguage() : locale.getLanguage() + "-" + locale.getCountry();
        return new UnsupportedOperationException(
                "the locale " + tag + " is in the JDK, but the image leaves it out; link with --keep locale:" + tag);
    }
}
