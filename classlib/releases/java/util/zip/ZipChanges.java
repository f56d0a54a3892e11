package java.util.zip;

import rookery.link.Added;
import rookery.link.Patch;
import rookery.link.Since;

/** From Java 25 on, both of the engines can be closed. */
@Since(25)
final class ZipChanges {
    private ZipChanges() {}

    @Patch("java/util/zip/Inflater")
    private static final class Expanding implements AutoCloseable {
        private Expanding() {}

        @Added
        @Override
        public void close() {
            ((Inflater) (Object) this).end();
        }
    }

    @Patch("java/util/zip/Deflater")
    private static final class Compressing implements AutoCloseable {
        private Compressing() {}

        @Added
        @Override
        public void close() {
            ((Deflater) (Object) this).end();
        }
    }
}
