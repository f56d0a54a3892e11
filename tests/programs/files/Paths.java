import static java.nio.file.StandardCopyOption.*;
import static java.nio.file.StandardOpenOption.*;

import java.nio.file.*;
import java.nio.file.attribute.*;
import java.util.*;
import java.util.stream.*;

/** Files, folders, links and attributes through java.nio.file. */
public class Paths {
    interface Action {
        Object run() throws Exception;
    }

    static Path root;

    static void show(String what, Action action) {
        Object result;
        try {
            result = action.run();
        } catch (Exception e) {
            result = e;
        }
        System.out.println(what + ": " + String.valueOf(result).replace(root.toString(), "ROOT"));
    }

    static List<Path> tree() throws Exception {
        try (Stream<Path> all = Files.walk(root)) {
            return all.sorted().toList();
        }
    }

    public static void main(String[] args) throws Exception {
        root = Files.createTempDirectory("paths");
        Path text = root.resolve("a/b/text.txt");
        Path link = root.resolve("link");
        show("names", () -> Path.of("a", "..", "b", "c").normalize() + " " + root.relativize(text) + " " + Path.of(text.toUri()));
        show("private", () -> PosixFilePermissions.toString(Files.getPosixFilePermissions(root)));
        show("no parent", () -> Files.writeString(text, "x"));
        show("folders", () -> Files.createDirectories(text.getParent()));
        show("write", () -> Files.write(text, List.of("one", "two")) + " " + Files.size(Files.writeString(text, "three", APPEND)));
        show("read", () -> Files.readAllLines(text) + " " + Files.readString(text).length());
        show("accents", () -> {
            String found = "";
            for (int at : new int[] {0, 9, 17}) {
                found += Files.readString(Files.writeString(root.resolve("a/b/text.txt"), "x".repeat(at) + "\u00e9y")).length() + " ";
            }
            return found + Files.readString(Files.write(text, "one\ntwo\nthree".getBytes()));
        });
        show("again", () -> Files.createFile(text));
        show("read a folder", () -> Files.readAllBytes(root));
        show("list a file", () -> Files.list(text));
        show("not empty", () -> Files.deleteIfExists(text.getParent()));
        show("link", () -> Files.readSymbolicLink(Files.createSymbolicLink(link, Path.of("a/b/text.txt"))) + " " + link.toRealPath());
        show("kinds", () -> Files.isSymbolicLink(link) + " " + Files.isRegularFile(link) + " " + Files.isRegularFile(link, LinkOption.NOFOLLOW_LINKS));
        show("not followed", () -> Files.newByteChannel(link, READ, LinkOption.NOFOLLOW_LINKS));
        show("no link", () -> Files.readSymbolicLink(text));
        show("hard link", () -> Files.isSameFile(Files.createLink(root.resolve("hard"), text), link) + " " + Files.getAttribute(text, "unix:nlink"));
        show("loop", () -> Files.size(Files.createSymbolicLink(root.resolve("loop"), Path.of("loop"))));
        Files.setLastModifiedTime(text, FileTime.from(java.time.Instant.ofEpochSecond(1_000_000_000, 123_456_789)));
        Files.setPosixFilePermissions(text, PosixFilePermissions.fromString("rwxr-----"));
        show("attributes", () -> new TreeMap<>(Files.readAttributes(text, "size,lastModifiedTime,isDirectory")) + " " + Files.isExecutable(text));
        show("owner", () -> Files.getOwner(text).getName().equals(System.getProperty("user.name")));
        show("unknown user", () -> root.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("no such user"));
        Path copy = root.resolve("copy");
        show("copy", () -> Files.getLastModifiedTime(Files.copy(text, copy, COPY_ATTRIBUTES)) + " " + Files.mismatch(text, copy));
        show("copy again", () -> Files.copy(text, copy));
        show("move", () -> Files.move(copy, root.resolve("a/moved"), ATOMIC_MOVE) + " " + Files.notExists(copy));
        byte[] noise = new byte[40_000];
        new Random(1).nextBytes(noise);
        show("blocks", () -> Arrays.equals(noise, Files.readAllBytes(Files.copy(Files.write(copy, noise), root.resolve("a/moved"), REPLACE_EXISTING))));
        show("glob", () -> {
            try (DirectoryStream<Path> found = Files.newDirectoryStream(root, "{l,h}*")) {
                return StreamSupport.stream(found.spliterator(), false).sorted().toList();
            }
        });
        show("scratch", () -> {
            Path scratch = Files.createTempFile(root, "x", ".y");
            Files.newOutputStream(scratch, DELETE_ON_CLOSE).close();
            return scratch.getFileName().toString().matches("x\\d+\\.y") + " " + Files.exists(scratch);
        });
        show("store", () -> Files.getFileStore(root).getTotalSpace() > 0);
        show("threads", () -> IntStream.range(0, 12).parallel().map(number -> {
            try {
                Path own = Files.writeString(root.resolve("part" + number), "" + number * number);
                int square = Integer.parseInt(Files.readString(own));
                Files.delete(own);
                return square;
            } catch (java.io.IOException e) {
                throw new java.io.UncheckedIOException(e);
            }
        }).sum());
        show("lines", () -> {
            Files.write(copy, IntStream.range(0, 300).mapToObj(number -> number + (number % 2 == 0 ? "\r" : "")).toList());
            try (Stream<String> lines = Files.lines(copy)) {
                return lines.parallel().mapToInt(Integer::parseInt).summaryStatistics();
            }
        });
        try (WatchService watcher = root.getFileSystem().newWatchService()) {
            WatchKey key = root.register(watcher, StandardWatchEventKinds.ENTRY_DELETE);
            Files.delete(copy);
            show("watched", () -> (watcher.take() == key) + " " + key.pollEvents().get(0).context() + " " + key.reset());
        }
        show("tree", Paths::tree);
        List<Path> all = new ArrayList<>(tree());
        Collections.reverse(all);
        for (Path path : all) {
            Files.delete(path);
        }
        show("gone", () -> Files.getLastModifiedTime(root));
    }
}
