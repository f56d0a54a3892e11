package java.util;

import java.io.IOException;
import rookery.link.Before;
import rookery.link.Getter;
import rookery.link.Original;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.link.Since;
import rookery.vm.Intrinsics;
import rookery.vm.Locales;

/** {@link FormatterPatch} for releases whose specifiers take their formatter, and their flags as an int. */
@Since(21)
@Patch("java/util/Formatter")
final class FormatterChanges {
    private FormatterChanges() {}

    @Before(25)
    @Getter("FORMAT_SPECIFIER_PATTERN")
    static FormatterPatch.Grammar grammar() {
        return (FormatterPatch.Grammar) Intrinsics.blank(FormatterPatch.Grammar.class);
    }

    @Original("getZero") private static native char anyZero(Locale locale);
    @Original("getDecimalSeparator") private static native char anyPoint(Locale locale);

    private static char getZero(Locale locale) {
        if (FormatterPatch.Usual.suits(locale, false)) {
            return '0';
        }
        if (Intrinsics.hasLocales()) {
            return anyZero(locale);
        }
        throw Locales.leftOut(locale);
    }

    private static char getDecimalSeparator(Locale locale) {
        if (FormatterPatch.Usual.suits(locale, true)) {
            return '.';
        }
        if (Intrinsics.hasLocales()) {
            return anyPoint(locale);
        }
        throw Locales.leftOut(locale);
    }

    @Patch("java/util/Formatter$Flags")
    private static final class Flags {
        @Shadow static int ZERO_PAD;
        @Shadow static int GROUP;

        private Flags() {}
    }

    @Patch("java/util/Formatter$FormatSpecifier")
    private static final class Specifier {
        private Specifier() {}

        @Shadow
        private native void printDateTime(Formatter out, Object time, Locale locale) throws IOException;

        @Replaces("java/util/Formatter$FormatSpecifier.printDateTime")
        static void printIfLinked(Specifier specifier, Formatter out, Object time, Locale locale) throws IOException {
            if (Intrinsics.hasDateFormat() || time instanceof Date || time instanceof Calendar) {
                specifier.printDateTime(out, time, locale);
            } else {
                throw FormatterPatch.Usual.noTimes();
            }
        }

        @Original("localizedMagnitude")
        private native StringBuilder anyMagnitude(
                Formatter owner, StringBuilder out, CharSequence digits, int offset, int flags, int width, Locale locale);

        private StringBuilder localizedMagnitude(
                Formatter owner, StringBuilder out, CharSequence digits, int offset, int flags, int width, Locale locale) {
            boolean grouped = (flags & Flags.GROUP) != 0;
            int point = FormatterPatch.Usual.pointOf(digits, offset);
            if (FormatterPatch.Usual.suits(locale, grouped || point < digits.length())) {
                return FormatterPatch.Usual.append(out, digits, offset, grouped ? point : 0, (flags & Flags.ZERO_PAD) != 0 ? width : 0);
            }
            if (Intrinsics.hasLocales()) {
                return anyMagnitude(owner, out, digits, offset, flags, width, locale);
            }
            throw Locales.leftOut(locale);
        }
    }
}
