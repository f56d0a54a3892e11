package rookery.vm;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.WeakHashMap;

/** The pool behind {@code String.intern}: the image's strings, then those added at run time. */
public final class Interned {
    private Interned() {}

    public static String intern(String text) {
        String[] literals = Intrinsics.strings();
        int hash = text.hashCode();
        int index = java.util.Arrays.binarySearch(literals, text, (a, b) -> Integer.compare(a.hashCode(), b.hashCode()));
        while (index > 0 && literals[index - 1].hashCode() == hash) {
            index--;
        }
        for (; index >= 0 && index < literals.length && literals[index].hashCode() == hash; index++) {
            if (literals[index].equals(text)) {
                return literals[index];
            }
        }
        return Added.intern(text);
    }

    private static final class Added {
        private static final Map<String, WeakReference<String>> POOL = new WeakHashMap<>();

        static synchronized String intern(String text) {
            WeakReference<String> entry = POOL.get(text);
            String earlier = entry == null ? null : entry.get();
            if (earlier != null) {
                return earlier;
            }
            POOL.put(text, new WeakReference<>(text));
            return text;
        }
    }
}
