package jdk.internal.math;

import rookery.link.Patch;

@Patch("jdk/internal/math/FloatingDecimal")
final class FloatingDecimalPatch {
    private FloatingDecimalPatch() {}

    /** A new buffer is private to its core, which one kept in a thread's table is not. */
    private static FloatingDecimal.BinaryToASCIIBuffer getBinaryToASCIIBuffer() {
        return new FloatingDecimal.BinaryToASCIIBuffer();
    }

    /** It is only for debugging, and would put {@code BigInteger} in every image that prints a double. */
    @Patch("jdk/internal/math/FDBigInteger")
    private static final class Digits {
        private Digits() {}

        @Override
        public String toString() {
            return super.toString();
        }
    }
}
