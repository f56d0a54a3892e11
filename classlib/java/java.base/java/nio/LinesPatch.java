package java.nio;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import rookery.link.Patch;
import rookery.link.Shadow;

/** To split a file's lines, the JDK maps all of it and looks at a few bytes. Here that would copy it. */
@Patch("java/nio/file/FileChannelLinesSpliterator")
final class LinesPatch {
    @Shadow private FileChannel fc;

    private LinesPatch() {}

    private ByteBuffer getMappedByteBuffer() {
        return new Peephole(fc);
    }

    private void unmap() {}

    /** Only {@code get(int)} is used, by any thread. */
    private static final class Peephole extends DirectByteBuffer {
        private static final int BLOCK_BYTES = 256;

        private final FileChannel channel;
        private Block last = new Block(-1, null);

        private record Block(int number, byte[] bytes) {}

        Peephole(FileChannel channel) {
            super(0);
            this.channel = channel;
        }

        @Override
        public byte get(int at) {
            Block block = last;
            if (block.number != at / BLOCK_BYTES) {
                byte[] bytes = new byte[BLOCK_BYTES];
                try {
                    channel.read(ByteBuffer.wrap(bytes), at - at % BLOCK_BYTES);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                last = block = new Block(at / BLOCK_BYTES, bytes);
            }
            return block.bytes[at % BLOCK_BYTES];
        }
    }
}
