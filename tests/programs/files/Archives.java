import java.io.*;
import java.net.URL;
import java.nio.file.*;
import java.nio.file.FileSystem;
import java.util.*;
import java.util.jar.*;
import java.util.stream.*;
import java.util.zip.*;

/** Files that the JDK writes in formats of its own: zip, jar and gzip, byte for byte, and logs. */
public class Archives {
    static void show(String what, java.util.concurrent.Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    static void add(ZipOutputStream out, String name, String text) throws IOException {
        ZipEntry entry = new ZipEntry(name);
        entry.setTime(1_000_000_000_000L);
        out.putNextEntry(entry);
        out.write(text.getBytes());
    }

    public static void main(String[] args) throws Exception {
        Path path = Files.createTempFile("flock", ".jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(path))) {
            add(out, JarFile.MANIFEST_NAME, "Manifest-Version: 1.0\r\nMain-Class: Rook\r\n\r\n");
            add(out, "calls/caw.txt", "caw ".repeat(500));
        }
        show("bytes", () -> Arrays.hashCode(Files.readAllBytes(path)));
        try (JarFile jar = new JarFile(path.toFile())) {
            show("entries", () -> jar.stream().map(entry -> entry + " " + entry.getCompressedSize() + " " + entry.getCrc()).toList());
            show("manifest", () -> jar.getManifest().getMainAttributes().getValue("Main-Class"));
            show("contents", () -> jar.getInputStream(jar.getEntry("calls/caw.txt")).readAllBytes().length);
        }
        try (JarInputStream in = new JarInputStream(Files.newInputStream(path))) {
            show("stream", () -> in.getNextJarEntry() + " " + in.readAllBytes().length + " " + in.getNextEntry());
        }
        try (FileSystem zip = FileSystems.newFileSystem(path)) {
            Files.writeString(zip.getPath("calls/kaah.txt"), "kaah");
            try (Stream<Path> all = Files.walk(zip.getPath("/calls"))) {
                show("file system", () -> all.sorted().toList());
            }
        }
        try (InputStream in = new URL("jar:" + path.toUri() + "!/calls/kaah.txt").openStream()) {
            show("url", () -> new String(in.readAllBytes()));
        }
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(path))) {
            out.write("rook".repeat(9).getBytes());
        }
        show("gzip", () -> HexFormat.of().formatHex(Files.readAllBytes(path)));
        show("expanded", () -> new String(new GZIPInputStream(new ByteArrayInputStream(Files.readAllBytes(path))).readAllBytes()));
        show("no zip", () -> new ZipFile(path.toFile()));
        show("type", () -> Files.probeContentType(Path.of("index.html")));
        show("log", () -> {
            java.util.logging.Handler handler = new java.util.logging.FileHandler(path.toString());
            handler.publish(new java.util.logging.LogRecord(java.util.logging.Level.INFO, "caw"));
            handler.close();
            return new Scanner(path).findWithinHorizon("<message>.*", 0);
        });
        Files.delete(path);
    }
}
