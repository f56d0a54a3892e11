// Writes jars that the jar tool would not: each argument is JAR|ENTRY|CONTENTS, with any more pairs.
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

public class Jars {
    public static void main(String[] args) throws IOException {
        for (String jar : args) {
            String[] parts = jar.split("\\|");
            try (ZipOutputStream out = new ZipOutputStream(new FileOutputStream(parts[0]))) {
                for (int i = 1; i < parts.length; i += 2) {
                    out.putNextEntry(new ZipEntry(parts[i]));
                    out.write(parts[i + 1].getBytes(StandardCharsets.UTF_8));
                }
            }
        }
    }
}
