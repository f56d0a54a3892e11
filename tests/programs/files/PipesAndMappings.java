// Pipes within a program; and mappings, which agree with the file's streams and with one another.
import static java.nio.channels.FileChannel.MapMode.*;

import java.io.*;
import java.nio.*;
import java.nio.channels.*;
import java.util.concurrent.FutureTask;

public class PipesAndMappings {
    static void show(String what, java.util.concurrent.Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    static Thread start(Runnable task) {
        Thread thread = new Thread(task);
        thread.start();
        return thread;
    }

    static void pipes() throws Exception {
        Pipe pipe = Pipe.open();
        ByteBuffer sent = ByteBuffer.allocate(150_000).putInt(70_000, 7).putInt(149_996, 9);
        FutureTask<Object> writer = new FutureTask<>(() -> {
            try (Pipe.SinkChannel sink = pipe.sink()) {
                return sink.write(new ByteBuffer[] {sent.slice(0, 100), sent.slice(100, 149_900)});
            }
        });
        start(writer);
        ByteBuffer got = ByteBuffer.allocateDirect(160_000);
        while (pipe.source().read(got) >= 0) {
            Thread.yield();
        }
        show("piped", () -> writer.get() + " " + got.flip().equals(sent));
        try {
            pipe.sink().write(sent);
        } catch (ClosedChannelException e) {
            System.out.println("closed");
        }

        Pipe other = Pipe.open();
        other.source().configureBlocking(false);
        other.sink().configureBlocking(false);
        show("empty, full", () -> other.source().read(got.clear()) + " " + other.sink().write(sent) + " " + other.sink().write(sent));
        other.source().close();
        show("broken", () -> other.sink().write(sent));

        Pipe.SourceChannel silent = Pipe.open().source();
        Thread reader = start(() -> show("interrupted", () -> silent.read(got)));
        reader.interrupt();
        reader.join();
        show("open", silent::isOpen);
    }

    static void mappings() throws IOException {
        File path = File.createTempFile("mapped", null);
        try (RandomAccessFile file = new RandomAccessFile(path, "rw"); OutputStream appended = new FileOutputStream(path, true)) {
            file.write(new byte[8]);
            ByteBuffer before = file.getChannel().map(READ_ONLY, 2, 6);
            MappedByteBuffer whole = file.getChannel().map(READ_WRITE, 0, 8);
            ByteBuffer part = file.getChannel().map(READ_WRITE, 4, 4);
            file.seek(3);
            file.write(new byte[] {1, 2});
            appended.write(9);
            show("written", () -> before.get(1) + " " + whole.get(4) + " " + part.get(0) + " " + part.capacity());
            part.put(1, (byte) 5);
            show("stored", () -> whole.get(5) + " " + file.read());
            whole.put(7, (byte) 6).put(2, (byte) 4);
            whole.force();
            show("forced", () -> before.get(5) + " " + before.get(0) + " " + file.length());
        } finally {
            path.delete();
        }
    }

    public static void main(String[] args) throws Exception {
        pipes();
        mappings();
    }
}
