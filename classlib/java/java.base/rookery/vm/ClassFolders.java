package rookery.vm;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URL;
import java.util.List;

/**
 * The host's folders behind a package, for programs that scan them, as a test runner does for its tests. The command
 * line sets {@code java.class.path} for an image that has this class.
 */
final class ClassFolders {
    private ClassFolders() {}

    static void locate(String name, List<URL> found) {
        for (String entry : System.getProperty("java.class.path", "").split(":")) {
            File folder = new File(entry, name);
            if (!entry.isEmpty() && folder.isDirectory()) {
                try {
                    found.add(folder.getAbsoluteFile().toURI().normalize().toURL());
                } catch (MalformedURLException e) {
                    throw new AssertionError(e);
                }
            }
        }
    }
}
