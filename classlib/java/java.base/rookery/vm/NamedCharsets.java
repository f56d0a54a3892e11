package rookery.vm;

import java.nio.charset.Charset;
import java.nio.charset.UnsupportedCharsetException;
import java.util.Map;
import java.util.StringTokenizer;
import java.util.TreeMap;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Replaces;

/** The charsets that the program names, beyond those that every image can have. */
public final class NamedCharsets {
    /** Null for a name that has been warned of. */
    private static final TreeMap<String, Charset> MADE = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    static {
        // Making it tells the extended charsets their aliases.
        Intrinsics.find("charsets", " provider");
    }

    private NamedCharsets() {}

    /** Null if there is none. It is made outside the lock, since it may look for another. */
    public static Charset find(String name) {
        synchronized (MADE) {
            if (MADE.containsKey(name)) {
                return MADE.get(name);
            }
        }
        Object found = Intrinsics.find("charsets", key(name));
        synchronized (MADE) {
            if (found instanceof Charset charset) {
                MADE.putIfAbsent(charset.name(), charset);
                MADE.put(name, MADE.get(charset.name()));
            } else if (Catalogue.lists(found, key(name))) {
                MADE.put(name, null);
                Terminal.writeText(Terminal.ERR, "rookery: the charset " + name
                        + " is in the JDK, but the image leaves it out; link with --keep charset:" + name + "\n");
            }
            return MADE.get(name);
        }
    }

    public static void addAll(Map<String, Charset> byName) {
        for (StringTokenizer names = new StringTokenizer((String) Intrinsics.find("charsets", " kept")); names.hasMoreTokens(); ) {
            Charset charset = find(names.nextToken());
            byName.put(charset.name(), charset);
        }
    }

    static String key(String name) {
        char[] letters = name.toCharArray();
        for (int i = 0; i < letters.length; i++) {
            letters[i] = letters[i] >= 'A' && letters[i] <= 'Z' ? (char) (letters[i] | ' ') : letters[i];
        }
        return new String(letters);
    }

    /** It tries every charset that it has heard of, which is no cause for a warning. */
    @Optional @Patch("com/sun/org/apache/xml/internal/serializer/Encodings$EncodingInfos")
    private static final class XmlWriter {
        private XmlWriter() {}

        @Replaces("java/nio/charset/Charset.forName")
        static Charset quietly(String name) {
            if (Catalogue.lists(Intrinsics.find("charsets", key(name)), key(name))) {
                throw new UnsupportedCharsetException(name);
            }
            return Charset.forName(name);
        }
    }
}
