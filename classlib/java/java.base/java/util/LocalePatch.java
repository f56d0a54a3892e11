package java.util;

import rookery.link.Original;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Intrinsics;
import rookery.vm.Locales;

/** The default is US English. A program that never changes it pays no volatile read to find it. */
@Patch("java/util/Locale")
final class LocalePatch {
    @Shadow private static volatile Locale defaultLocale;
    @Shadow private static volatile Locale defaultDisplayLocale;
    @Shadow private static volatile Locale defaultFormatLocale;

    private LocalePatch() {}

    private static Locale initDefault() {
        return Locale.US;
    }

    public static Locale getDefault() {
        return Intrinsics.reaches("java/util/Locale", "setDefault") ? defaultLocale : Locale.US;
    }

    public static Locale getDefault(Locale.Category category) {
        Objects.requireNonNull(category);
        if (!Intrinsics.reaches("java/util/Locale", "setDefault")) {
            return Locale.US;
        }
        Locale chosen = category == Locale.Category.DISPLAY ? defaultDisplayLocale : defaultFormatLocale;
        return chosen != null ? chosen : defaultLocale;
    }

    /** Its own defaults suit the usual locales, so it can do without {@code java.text}. */
    @Patch("java/util/Scanner")
    private static final class Scanning {
        @Shadow private Locale locale;
        @Shadow private String infinityString;
        @Shadow int modCount;

        private Scanning() {}

        @Original("useLocale")
        private native Scanner useAnyLocale(Locale chosen);

        public Scanner useLocale(Locale chosen) {
            if (Intrinsics.hasLocales() && (locale != null || !Locales.isUsual(chosen))) {
                return useAnyLocale(chosen);
            }
            Locales.requireUsual(chosen);
            if (!chosen.equals(locale)) {
                modCount++;
            }
            locale = chosen;
            infinityString = "\u221E";
            return (Scanner) (Object) this;
        }
    }
}
