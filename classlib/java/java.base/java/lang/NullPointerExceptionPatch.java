package java.lang;

import rookery.link.Patch;
import rookery.vm.Traces;

@Patch("java/lang/NullPointerException")
final class NullPointerExceptionPatch {
    private NullPointerExceptionPatch() {}

    private String getExtendedNPEMessage() {
        int[] codes = (int[]) ((ThrowablePatch) (Object) this).backtrace;
        return codes == null ? null : Traces.actionOnNull(codes);
    }
}
