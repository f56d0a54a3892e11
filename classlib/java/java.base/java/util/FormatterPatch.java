package java.util;

import java.io.IOException;
import rookery.link.Before;
import rookery.link.Getter;
import rookery.link.Original;
import rookery.link.Patch;
import rookery.link.Replaces;
import rookery.link.Shadow;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.Locales;

/** Keeps regular expressions and {@code java.text} out of {@code printf}, unless a locale needs it. */
@Patch(value = "java/util/Formatter", dropInitializer = true)
final class FormatterPatch {
    private FormatterPatch() {}

    @Before(21) @Getter("fsPattern")
    static Grammar grammar() {
        return (Grammar) Intrinsics.blank(Grammar.class);
    }

    @Replaces("java/util/regex/Pattern")
    static final class Grammar {
        Specifier matcher(CharSequence format) {
            return new Specifier(format.toString());
        }
    }

    /** Matches {@code %[index$][flags][width][.precision][t]conversion}, with a group for each part. */
    @Replaces("java/util/regex/Matcher")
    static final class Specifier {
        private static final int FLAGS = 2;
        private static final int CONVERSION = 6;

        private final String format;
        /** Where the percent sign ends, and then each group. */
        private final int[] ends = new int[CONVERSION + 1];

        Specifier(String format) {
            this.format = format;
        }

        boolean find(int percent) {
            int at = ends[0] = percent + 1;
            int digits = afterDigits(at);
            at = ends[1] = digits > at && charAt(digits) == '$' ? digits + 1 : at;
            while ("-#+ 0,(<".indexOf(charAt(at)) >= 0) {
                at++;
            }
            ends[FLAGS] = at;
            at = ends[3] = afterDigits(at);
            at = ends[4] = charAt(at) == '.' && afterDigits(at + 1) > at + 1 ? afterDigits(at + 1) : at;
            at = ends[5] = (charAt(at) | ' ') == 't' && isConversion(charAt(at + 1)) ? at + 1 : at;
            ends[CONVERSION] = at + 1;
            return isConversion(charAt(at));
        }

        private static boolean isConversion(char letter) {
            return letter == '%' || (letter | ' ') >= 'a' && (letter | ' ') <= 'z';
        }

        private char charAt(int index) {
            return index < format.length() ? format.charAt(index) : 0;
        }

        private int afterDigits(int at) {
            while (charAt(at) >= '0' && charAt(at) <= '9') {
                at++;
            }
            return at;
        }

        private boolean isAbsent(int group) {
            return group != FLAGS && ends[group] == ends[group - 1];
        }

        int start() {
            return ends[0] - 1;
        }

        int end() {
            return ends[CONVERSION];
        }

        int start(int group) {
            return isAbsent(group) ? -1 : ends[group - 1];
        }

        int end(int group) {
            return isAbsent(group) ? -1 : ends[group];
        }
    }

    /** Calendars and time zones are most of what {@code printf} can reach, and few programs need them. */
    @Before(21)
    @Patch("java/util/Formatter$FormatSpecifier")
    private static final class Dates {
        private Dates() {}

        @Shadow
        private native void printDateTime(Object time, Locale locale) throws IOException;

        @Replaces("java/util/Formatter$FormatSpecifier.printDateTime")
        static void printIfLinked(Dates specifier, Object time, Locale locale) throws IOException {
            if (Intrinsics.hasDateFormat() || time instanceof Date || time instanceof Calendar) {
                specifier.printDateTime(time, locale);
            } else {
                throw Usual.noTimes();
            }
        }
    }

    @Before(21) @Patch("java/util/Formatter$Flags")
    private static final class Flags {
        @Shadow static Flags ZERO_PAD;
        @Shadow static Flags GROUP;

        private Flags() {}

        @Shadow
        public native boolean contains(Flags flags);
    }

    @Before(21)
    @Patch("java/util/Formatter$FormatSpecifier")
    private static final class Numbers {
        private Numbers() {}

        @Original("getZero")
        private native char anyZero(Locale locale);

        @Original("localizedMagnitude")
        private native StringBuilder anyMagnitude(StringBuilder out, CharSequence digits, int offset, Flags flags, int width, Locale locale);

        private char getZero(Locale locale) {
            if (Locales.hasAsciiDigits(locale)) {
                return '0';
            }
            if (Intrinsics.hasLocales()) {
                return anyZero(locale);
            }
            throw Locales.leftOut(locale);
        }

        private StringBuilder localizedMagnitude(
                StringBuilder out, CharSequence digits, int offset, Flags flags, int width, Locale locale) {
            boolean grouped = flags.contains(Flags.GROUP);
            int point = Usual.pointOf(digits, offset);
            if (Usual.suits(locale, grouped || point < digits.length())) {
                return Usual.append(out, digits, offset, grouped ? point : 0, flags.contains(Flags.ZERO_PAD) ? width : 0);
            }
            if (Intrinsics.hasLocales()) {
                return anyMagnitude(out, digits, offset, flags, width, locale);
            }
            throw Locales.leftOut(locale);
        }
    }

    /** Numbers and times as the usual locales write them. */
    static final class Usual {
        private Usual() {}

        static RuntimeException noTimes() {
            return Failures.unsupported("formatting a time in a program with no such format in its string literals");
        }

        /** The length, if there is none. */
        static int pointOf(CharSequence digits, int offset) {
            int point = offset;
            while (point < digits.length() && digits.charAt(point) != '.') {
                point++;
            }
            return point;
        }

        static boolean suits(Locale locale, boolean hasSeparators) {
            return locale == null || (hasSeparators ? Locales.isUsual(locale) : Locales.hasAsciiDigits(locale));
        }

        /** Groups the digits before {@code groupedEnd}, and pads with zeros to {@code width}. */
        static StringBuilder append(StringBuilder out, CharSequence digits, int offset, int groupedEnd, int width) {
            out = out == null ? new StringBuilder() : out;
            int start = out.length();
            out.append(digits, offset, digits.length());
            for (int comma = groupedEnd - offset - 3; comma > 0; comma -= 3) {
                out.insert(start + comma, ',');
            }
            if (width > out.length()) {
                out.insert(start, "0".repeat(width - out.length()));
            }
            return out;
        }
    }
}
