package java.lang;

import java.nio.charset.Charset;
import rookery.link.Original;
import rookery.link.Patch;
import sun.nio.cs.UTF_8;

/** Reading a file of ASCII as a string takes one search, and no copy. */
@Patch("java/lang/String")
final class StringCodingPatch {
    private static final int STRIDE = 8;

    private StringCodingPatch() {}

    @Original("newStringNoRepl1")
    private static native String decodeStrictly(byte[] bytes, Charset charset);

    /** The caller gives up the bytes. */
    private static String newStringNoRepl1(byte[] bytes, Charset charset) {
        int at = 0;
        for (int last = charset == UTF_8.INSTANCE ? bytes.length - STRIDE : -1; at <= last; at += STRIDE) {
            if ((bytes[at] | bytes[at + 1] | bytes[at + 2] | bytes[at + 3] | bytes[at + 4] | bytes[at + 5] | bytes[at + 6] | bytes[at + 7]) < 0) {
                break;
            }
        }
        boolean isAscii = at > 0 && !StringCoding.hasNegatives(bytes, at, bytes.length - at);
        return isAscii ? new String(bytes, String.LATIN1) : decodeStrictly(bytes, charset);
    }
}
