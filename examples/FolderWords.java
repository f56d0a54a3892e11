// Counts the words of every file below a folder, on all cores, and writes the counts as JSON.
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

public class FolderWords {
    public static void main(String[] args) throws IOException {
        if (args.length != 2 || !Files.isDirectory(Path.of(args[0]))) {
            System.err.println("usage: FolderWords.java FOLDER RESULT.json");
            System.exit(2);
        }
        List<Path> files;
        try (Stream<Path> all = Files.walk(Path.of(args[0]))) {
            files = all.toList();
        }
        // Each core counts into a map of its own, and the maps meet in pairs.
        Map<String, Integer> counts = files.parallelStream().filter(Files::isRegularFile)
                .collect(HashMap::new, FolderWords::count, (into, from) -> from.forEach((word, count) -> into.merge(word, count, Integer::sum)));

        try (Writer json = Files.newBufferedWriter(Path.of(args[1]))) {
            String separator = "";
            json.write("{");
            // A word is all letters, so it needs no escapes.
            for (Map.Entry<String, Integer> entry : new TreeMap<>(counts).entrySet()) {
                json.write(separator + "\n  \"" + entry.getKey() + "\": " + entry.getValue());
                separator = ",";
            }
            json.write("\n}\n");
        }
        System.out.println(counts.values().stream().mapToLong(count -> count).sum() + " words, " + counts.size() + " different");
    }

    static void count(Map<String, Integer> counts, Path file) {
        String text;
        try {
            text = new String(Files.readAllBytes(file), StandardCharsets.UTF_8).toLowerCase(Locale.ROOT);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        for (int start = 0, end; start < text.length(); start = end + 1) {
            for (end = start; end < text.length() && Character.isLetter(text.codePointAt(end)); ) {
                end += Character.charCount(text.codePointAt(end));
            }
            if (end > start) {
                counts.merge(text.substring(start, end), 1, Integer::sum);
            }
        }
    }
}
