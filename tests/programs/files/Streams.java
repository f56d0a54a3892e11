import java.io.*;
import java.net.URL;
import java.util.*;

/** The classes of java.io, in a temporary folder. */
public class Streams {
    interface Action {
        Object run() throws Exception;
    }

    static String root;

    static void show(String what, Action action) {
        Object result;
        try {
            result = action.run();
        } catch (Exception e) {
            result = e;
        }
        System.out.println(what + ": " + String.valueOf(result).replace(root, "ROOT"));
    }

    public static void main(String[] args) throws Exception {
        File folder = File.createTempFile("streams", ".d");
        root = folder.getPath();
        show("made", () -> folder.isFile() + " " + folder.length() + " " + folder.delete() + " " + folder.mkdir());
        folder.deleteOnExit();
        File text = new File(folder, "notes.txt");
        text.deleteOnExit();
        try (PrintWriter out = new PrintWriter(text, "UTF-8")) {
            for (int line = 0; line < 1500; line++) {
                out.println("caf\u00e9 " + line);
            }
        }
        try (Writer out = new FileWriter(text, true)) {
            out.write("last");
        }
        try (BufferedReader in = new BufferedReader(new FileReader(text))) {
            show("lines", () -> in.lines().count() + " " + text.length());
        }
        try (FileInputStream in = new FileInputStream(text)) {
            show("bytes", () -> in.read() + " " + in.skip(9000) + " " + in.available() + " " + Arrays.hashCode(in.readAllBytes()));
            show("end", () -> in.read() + " " + in.read(new byte[4]) + " " + in.read(new byte[0]) + " " + in.available());
            show("range", () -> in.read(new byte[4], 2, 3));
            in.getChannel().close();
            show("closed", () -> in.getFD().valid() + " " + in.read());
        }
        try (RandomAccessFile file = new RandomAccessFile(text, "rw")) {
            file.setLength(10);
            file.seek(20);
            file.writeLong(-7);
            file.writeUTF("rook");
            file.getFD().sync();
            file.seek(20);
            show("random", () -> file.readLong() + " " + file.readUTF() + " " + file.getFilePointer() + " " + file.length());
            show("past the end", file::readInt);
            file.setLength(3);
            show("cut", file::getFilePointer);
        }
        try (RandomAccessFile file = new RandomAccessFile(text, "r")) {
            show("read only", () -> { file.write(1); return "written"; });
        }
        show("missing", () -> new FileInputStream(new File(folder, "none")));
        show("folder", () -> new FileInputStream(folder));
        show("onto a folder", () -> new FileOutputStream(folder));
        show("below a file", () -> new FileOutputStream(new File(text, "x")));
        show("long name", () -> new FileOutputStream(new File(folder, "x".repeat(300))).toString().length());
        show("huge name", () -> new File(folder, "x".repeat(30_000)).exists());
        show("zero byte", () -> new FileInputStream("a\0b"));
        show("empty name", () -> new File("").exists() + " " + new FileInputStream(""));
        show("full", () -> {
            try (OutputStream out = new FileOutputStream("/dev/full")) {
                out.write(1);
            }
            return "written";
        });

        File deep = new File(folder, "a/b");
        show("folders", () -> deep.mkdirs() + " " + deep.mkdirs() + " " + new File(deep, "c").createNewFile() + " " + new File(deep, "c").createNewFile());
        show("list", () -> new TreeSet<>(List.of(folder.list())) + " " + text.list());
        show("canonical", () -> new File(folder, "a/./b/../none/../x").getCanonicalPath());
        show("rename", () -> new File(deep, "c").renameTo(new File(deep, "d")) + " " + Arrays.toString(deep.listFiles()));
        show("time", () -> text.setLastModified(1_234_567_890_123L) + " " + text.lastModified());
        show("mode", () -> text.canExecute() + " " + text.setExecutable(true) + " " + text.canExecute() + " " + text.canRead());
        show("space", () -> folder.getTotalSpace() >= folder.getFreeSpace() && folder.getUsableSpace() > 0);
        show("url", () -> {
            URL url = text.toURI().toURL();
            try (InputStream in = url.openStream()) {
                return new String(in.readAllBytes());
            }
        });
        show("delete", () -> deep.delete() + " " + new File(deep, "d").delete() + " " + deep.delete() + " " + deep.getParentFile().delete());
        show("here", () -> new File(".").getCanonicalPath().equals(System.getProperty("user.dir")));
    }
}
