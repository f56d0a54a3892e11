package java.nio.charset;

import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.NamedCharsets;
import sun.nio.cs.ISO_8859_15;
import sun.nio.cs.MS1252;
import sun.nio.cs.UTF_32;
import sun.nio.cs.UTF_32BE;
import sun.nio.cs.UTF_32LE;
import sun.nio.cs.UTF_8;

@Patch(value = "java/nio/charset/Charset", dropInitializer = true)
final class CharsetPatch {
    private CharsetPatch() {}

    @Shadow
    private static native void checkName(String name);

    @Getter("zeroAliases")
    static String[] noAliases() {
        return new String[0];
    }

    public static Charset defaultCharset() {
        return UTF_8.INSTANCE;
    }

    private static Charset lookup(String name) {
        if (name == null) {
            throw new IllegalArgumentException("Null charset name");
        }
        if (name.equals("UTF-8")) {
            return UTF_8.INSTANCE;
        }
        checkName(name);
        Charset usual = Known.BY_ANY_NAME.get(name);
        return usual != null ? usual : NamedCharsets.find(name);
    }

    public static SortedMap<String, Charset> availableCharsets() {
        SortedMap<String, Charset> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Charset charset : Known.BY_ANY_NAME.values()) {
            byName.put(charset.name(), charset);
        }
        NamedCharsets.addAll(byName);
        return Collections.unmodifiableSortedMap(byName);
    }

    private static final class Known {
        static final TreeMap<String, Charset> BY_ANY_NAME = index(
                StandardCharsets.UTF_8, StandardCharsets.US_ASCII, StandardCharsets.ISO_8859_1,
                StandardCharsets.UTF_16, StandardCharsets.UTF_16BE, StandardCharsets.UTF_16LE,
                new UTF_32(), new UTF_32BE(), new UTF_32LE(), new ISO_8859_15(), new MS1252());

        private static TreeMap<String, Charset> index(Charset... charsets) {
            TreeMap<String, Charset> index = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            for (Charset charset : charsets) {
                index.put(charset.name(), charset);
                for (String alias : charset.aliases()) {
                    index.put(alias, charset);
                }
            }
            return index;
        }
    }
}
