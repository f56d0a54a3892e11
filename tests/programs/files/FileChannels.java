import static java.nio.file.StandardOpenOption.*;

import java.io.*;
import java.nio.*;
import java.nio.channels.*;
import java.nio.file.*;
import java.util.concurrent.*;

/** Channels, with their locks and mappings. */
public class FileChannels {
    static void show(String what, Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    static ByteBuffer bytes(String text) {
        return ByteBuffer.wrap(text.getBytes());
    }

    public static void main(String[] args) throws Exception {
        Path path = Files.createTempFile(null, null);
        Path other = Files.createTempFile(null, null);
        try (FileChannel channel = FileChannel.open(path, READ, WRITE)) {
            show("gather", () -> channel.write(new ByteBuffer[] {bytes("rook"), bytes("ery of ").asReadOnlyBuffer(), bytes("crows")}));
            show("at", () -> channel.write(bytes("R"), 0) + " " + channel.position() + " " + channel.size());
            ByteBuffer direct = ByteBuffer.allocateDirect(8).position(4).slice();
            ByteBuffer heap = ByteBuffer.allocate(20);
            show("scatter", () -> channel.position(0).read(new ByteBuffer[] {direct, heap}) + " " + direct.getInt(0) + " " + heap);
            show("end", () -> channel.read(heap) + " " + channel.read(heap, 100) + " " + channel.read(direct));
            show("truncate", () -> channel.truncate(10).position());
            try (FileLock lock = channel.lock(2, 4, false)) {
                show("lock", () -> lock.isValid() + " " + channel.tryLock(6, 1, true).isShared());
                show("overlap", channel::tryLock);
            }
            MappedByteBuffer mapped = channel.map(FileChannel.MapMode.READ_WRITE, 8, 8);
            mapped.put(1, (byte) 'n').position(4).asIntBuffer().put(0x61626364);
            mapped.force();
            show("mapped", () -> Files.readString(path).replace('\0', '_'));
            mapped.put(2, (byte) '!');
            show("not forced", () -> Files.readString(path).replace('\0', '_'));
            channel.map(FileChannel.MapMode.PRIVATE, 0, 4).put((byte) '?');
            show("read only", () -> channel.map(FileChannel.MapMode.READ_ONLY, 0, 4).load().put((byte) 1));
            try (FileChannel target = new FileOutputStream(other.toFile(), true).getChannel()) {
                show("transfer", () -> channel.transferTo(0, 4, target) + " " + target.transferFrom(channel.position(4), 4, 3));
                show("appended", () -> target.position() + " " + Files.readString(other));
                show("not readable", () -> target.read(heap));
            }
            channel.force(true);
            Thread.currentThread().interrupt();
            show("interrupted", channel::size);
            show("closed", () -> Thread.interrupted() + " " + channel.isOpen());
        }
        try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(other, READ, WRITE)) {
            show("asynchronous", () -> channel.write(bytes("!"), 7).get() + " " + channel.read(ByteBuffer.allocate(20), 1).get());
        }
        Channels.newChannel(new FileOutputStream(FileDescriptor.out)).write(bytes("to the console\n"));
        show("over memory", () -> Channels.newInputStream(Channels.newChannel(new ByteArrayInputStream(new byte[3]))).readAllBytes().length);
        Files.delete(path);
        Files.delete(other);
    }
}
