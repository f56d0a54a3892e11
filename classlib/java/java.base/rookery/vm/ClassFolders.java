package rookery.vm;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import sun.net.www.ParseUtil;

/**
 * The host's folders behind a package, in jars too, for programs that scan them, as a test runner does for its tests.
 * The command line sets {@code java.class.path} for an image that has this class.
 */
final class ClassFolders {
    private ClassFolders() {}

    static void locate(String name, List<URL> found) {
        boolean mayBePackage = !name.isEmpty() && name.indexOf('.') < 0;
        for (String entry : System.getProperty("java.class.path", "").split(":")) {
            try {
                File root = new File(entry);
                if (!entry.isEmpty() && new File(root, name).isDirectory()) {
                    found.add(urlOf(new File(root, name)));
                } else if (mayBePackage && root.isFile() && hasFolder(root, name)) {
                    found.add(new URL("jar:" + urlOf(root) + "!/" + ParseUtil.encodePath(name, false)));
                }
            } catch (IOException e) {
                // HotSpot too passes over an entry that it cannot read.
            }
        }
    }

    private static URL urlOf(File file) throws IOException {
        return file.getAbsoluteFile().toURI().normalize().toURL();
    }

    private static boolean hasFolder(File jar, String name) throws IOException {
        try (ZipFile zip = new ZipFile(jar)) {
            ZipEntry entry = zip.getEntry(name);
            return entry != null && entry.isDirectory();
        }
    }
}
