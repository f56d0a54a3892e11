package java.lang;

import rookery.link.Patch;

@Patch("java/lang/NullPointerException")
final class NullPointerExceptionPatch {
    private NullPointerExceptionPatch() {}

    private String getExtendedNPEMessage() {
        return null;
    }
}
