import java.io.*;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.*;
import java.security.SecureRandom;

/** Does what each pair of arguments says, and prints the outcome. */
public class Visitor {
    public static void main(String[] args) throws Exception {
        for (int i = 0; i < args.length; i += 2) {
            try {
                System.out.println(visit(args[i], args[i + 1]));
            } catch (IOException e) {
                System.out.println(e);
            }
        }
    }

    static Object visit(String action, String name) throws Exception {
        Path path = Path.of(name);
        switch (action) {
            case "read": return Files.readString(path);
            case "stream": return new String(new FileInputStream(name).readAllBytes());
            case "write": return Files.writeString(path, "written");
            case "exists": return new File(name).exists();
            case "list": return java.util.Arrays.toString(new File(name).list());
            case "folders": return Files.isDirectory(Files.createDirectories(path.toAbsolutePath()));
            case "property": return System.getProperty(name);
            case "temporary": return Files.createTempFile(name, null).getParent();
            case "random": return (name.equals("-") ? new SecureRandom() : SecureRandom.getInstance(name)).nextLong();
            case "cycles":
                long start = System.nanoTime();
                int length = Files.readString(path).length();
                long whole = System.nanoTime();
                try (FileChannel channel = FileChannel.open(path)) {
                    ByteBuffer block = ByteBuffer.allocateDirect(4096);
                    while (channel.read(block.clear()) > 0) {
                        // Nothing changes here, yet the loop must not be taken for a spin.
                    }
                }
                return length + " " + Math.max(whole - start, System.nanoTime() - whole);
            default:
                OutputStream out = new BufferedOutputStream(new FileOutputStream(name));
                out.write("flushed".getBytes());
                out.flush();
                out.write(" and not".getBytes());
                System.out.println("waiting");
                while (true) {
                    Thread.sleep(1);
                }
        }
    }
}
