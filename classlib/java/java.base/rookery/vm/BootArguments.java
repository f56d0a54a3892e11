package rookery.vm;

/** What the command line passed to the program. */
public final class BootArguments {
    public static final char ARGUMENT = 'A';
    public static final char PROPERTY = 'D';
    static final char ASSERTIONS = 'E';
    static final char ASSERTION_SCOPE = 'S';

    private BootArguments() {}

    public static String[] strings(char tag) {
        String[] found = new String[count(tag)];
        for (int at = 0, count = 0; count < found.length; at = next(at)) {
            if (Native.argumentByte(at) == tag) {
                found[count++] = decode(at + 1, next(at) - 1);
            }
        }
        return found;
    }

    static int count(char tag) {
        int count = 0;
        for (int at = 0, first; (first = Native.argumentByte(at)) > 0; at = next(at)) {
            count += first == tag ? 1 : 0;
        }
        return count;
    }

    private static int next(int at) {
        while (Native.argumentByte(at) > 0) {
            at++;
        }
        return at + 1;
    }

    /** The host sends well-formed UTF-8, and this keeps the charsets out of small images. */
    private static String decode(int at, int end) {
        char[] text = new char[end - at];
        int length = 0;
        while (at < end) {
            int point = Native.argumentByte(at++);
            int following = point < 0x80 ? 0 : point < 0xE0 ? 1 : point < 0xF0 ? 2 : 3;
            point &= 0x7F >> following;
            for (; following > 0; following--) {
                point = point << 6 | Native.argumentByte(at++) & 0x3F;
            }
            if (point > Character.MAX_VALUE) {
                text[length++] = Character.highSurrogate(point);
                point = Character.lowSurrogate(point);
            }
            text[length++] = (char) point;
        }
        return new String(text, 0, length);
    }
}
