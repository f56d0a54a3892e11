// Preferences, in the JDK's own files.
// board: host
// stress: no
import java.io.*;
import java.nio.file.*;
import java.util.*;
import java.util.prefs.Preferences;

public class StoredPreferences {
    public static void main(String[] args) throws Exception {
        Path home = Files.createTempDirectory("preferences");
        Path store = home.resolve(".java/.userPrefs");
        System.setProperty("java.util.prefs.userRoot", home.toString());
        Preferences rooks = Preferences.userRoot().node("birds/rooks");
        rooks.putInt("nests", 12);
        rooks.flush();
        System.out.print(Files.readString(store.resolve("birds/rooks/prefs.xml")));

        ByteArrayOutputStream exported = new ByteArrayOutputStream();
        rooks.exportSubtree(exported);
        rooks.removeNode();
        System.out.println(Preferences.userRoot().nodeExists("birds/rooks"));
        Preferences.importPreferences(new ByteArrayInputStream(exported.toByteArray()));
        System.out.println(Preferences.userRoot().node("birds/rooks").getInt("nests", 0));

        try (var all = Files.walk(home)) {
            all.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        }
        // The store's own hook would write the files again.
        Runtime.getRuntime().halt(0);
    }
}
