package java.util.logging;

import rookery.link.Patch;
import rookery.link.Shadow;

@Patch("java/util/logging/LogRecord")
final class LogRecordPatch {
    @Shadow private boolean needToInferCaller;

    private LogRecordPatch() {}

    @Shadow
    public native void setSourceClassName(String name);

    @Shadow
    public native void setSourceMethodName(String name);

    /** The caller is the first frame outside the logging classes that lies below a logger's. */
    private void inferCaller() {
        needToInferCaller = false;
        boolean belowLogger = false;
        for (StackTraceElement frame : new Throwable().getStackTrace()) {
            String owner = frame.getClassName();
            belowLogger |= owner.equals("java.util.logging.Logger");
            if (belowLogger && !"java.logging".equals(frame.getModuleName()) && !owner.startsWith("java.lang.System")) {
                setSourceClassName(owner);
                setSourceMethodName(frame.getMethodName());
                return;
            }
        }
    }
}
