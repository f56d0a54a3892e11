package rookery.vm;

import java.io.ByteArrayInputStream;
import java.io.InputStream;

/** Reads the answers of {@link Intrinsics#find}. */
public final class Catalogue {
    private Catalogue() {}

    /** Whether the answer is a list that holds this word. */
    public static boolean lists(Object answer, String word) {
        return answer instanceof String list && list.contains(" " + word + " ");
    }

    /** A file of one of the JDK's modules that the program uses, or null. */
    public static InputStream open(String file) {
        return Intrinsics.find("files", file) instanceof byte[] bytes ? new ByteArrayInputStream(bytes) : null;
    }
}
