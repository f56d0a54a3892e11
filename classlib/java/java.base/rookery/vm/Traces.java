package rookery.vm;

import rookery.link.Patch;
import rookery.link.Shadow;

/** Records a stack as code addresses, and names them only when someone looks. */
public final class Traces {
    private static final int USUAL_DEPTH = 24;
    private static final int MAX_DEPTH = 1024;

    private Traces() {}

    /** The calling frames, innermost first; zeros may follow them. */
    public static int[] capture() {
        int[] codes = new int[USUAL_DEPTH];
        int depth = Native.backtrace(codes);
        if (depth > codes.length) {
            codes = new int[depth];
            Native.backtrace(codes);
        }
        return codes;
    }

    /** Another thread's trace. One that is moving between cores may be missed, and is then sought again. */
    public static StackTraceElement[] of(Thread thread) {
        int[] codes = new int[MAX_DEPTH];
        for (int tries = 0; tries < 4 && thread.isAlive() && !Native.backtraceOf(thread, codes); tries++) {
            Thread.yield();
        }
        return resolve(codes, null);
    }

    /** Leaves out hidden frames, and those that were making an exception of class {@code thrown}. */
    public static StackTraceElement[] resolve(int[] codes, Class<?> thrown) {
        int[] positions = visiblePositions(codes, thrown);
        StackTraceElement[] trace = new StackTraceElement[positions.length];
        for (int i = 0; i < trace.length; i++) {
            trace[i] = element(positions[i]);
        }
        return trace;
    }

    /** The addresses of those frames' positions. */
    public static int[] visiblePositions(int[] codes, Class<?> thrown) {
        int[] found = new int[Math.min(4 * codes.length, MAX_DEPTH)];
        int count = 0;
        for (int i = 0; i < codes.length && codes[i] != 0; i++) {
            int position = Native.positionOf(codes[i]);
            for (; position != 0 && count < found.length; position = Native.programInt(position + Abi.POSITION_CALLER)) {
                if (!hasFlag(position, Abi.SOURCE_HIDDEN) && (count > 0 || !makes(sourceOf(position), thrown))) {
                    found[count++] = position;
                }
            }
        }
        int[] positions = new int[count];
        System.arraycopy(found, 0, positions, 0, count);
        return positions;
    }

    /** What the instruction was doing that met null, if the VM made this trace for that reason. */
    public static String actionOnNull(int[] codes) {
        for (int i = 0; i + 1 < codes.length && codes[i + 1] != 0; i++) {
            for (int at = Native.positionOf(codes[i]); at != 0; at = Native.programInt(at + Abi.POSITION_CALLER)) {
                if (hasFlag(at, Abi.SOURCE_HIDDEN) && text(sourceOf(at) + Abi.SOURCE_METHOD) == "nullPointer") {
                    return NullSites.actionAt(codes[i + 1]);
                }
            }
        }
        return null;
    }

    public static String classAt(int position) {
        return text(sourceOf(position) + Abi.SOURCE_CLASS);
    }

    /** The builder records descriptors only once it reaches this. */
    public static String descriptorAt(int position) {
        return text(sourceOf(position) + Abi.SOURCE_DESCRIPTOR);
    }

    static boolean isInLibrary(int position) {
        return hasFlag(position, Abi.SOURCE_LIBRARY);
    }

    private static boolean hasFlag(int position, int flag) {
        return (Native.programInt(sourceOf(position) + Abi.SOURCE_FLAGS) & flag) != 0;
    }

    private static int sourceOf(int position) {
        return Native.programInt(position + Abi.POSITION_SOURCE);
    }

    private static boolean makes(int source, Class<?> thrown) {
        String method = text(source + Abi.SOURCE_METHOD);
        if (method.equals("<init>") || method.equals("fillInStackTrace")) {
            for (Class<?> type = thrown; type != null; type = type.getSuperclass()) {
                if (type.getName().equals(text(source + Abi.SOURCE_CLASS))) {
                    return true;
                }
            }
        }
        return false;
    }

    public static StackTraceElement element(int position) {
        int source = sourceOf(position);
        int line = Native.programInt(position + Abi.POSITION_LINE);
        String module = text(source + Abi.SOURCE_MODULE);
        StackTraceElement element = new StackTraceElement(module == null ? "app" : null, module, null,
                text(source + Abi.SOURCE_CLASS), text(source + Abi.SOURCE_METHOD), text(source + Abi.SOURCE_FILE), line);
        ((Element) (Object) element).format = module == null ? Element.HIDES_LOADER : Element.HIDES_VERSION;
        return element;
    }

    private static String text(int address) {
        return (String) Native.programRef(address);
    }

    @Patch("java/lang/StackTraceElement")
    private static final class Element {
        static final byte HIDES_LOADER = 1;
        static final byte HIDES_VERSION = 2;

        @Shadow byte format;

        private Element() {}
    }
}
