package rookery.vm;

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

    /** Leaves out hidden frames, and those that were making an exception of class {@code thrown}. */
    public static StackTraceElement[] resolve(int[] codes, Class<?> thrown) {
        StackTraceElement[] found = new StackTraceElement[Math.min(4 * codes.length, MAX_DEPTH)];
        int count = 0;
        for (int i = 0; i < codes.length && codes[i] != 0; i++) {
            int position = Native.positionOf(codes[i]);
            for (; position != 0 && count < found.length; position = Native.programInt(position + Abi.POSITION_CALLER)) {
                int source = Native.programInt(position + Abi.POSITION_SOURCE);
                boolean hidden = (Native.programInt(source + Abi.SOURCE_FLAGS) & Abi.SOURCE_HIDDEN) != 0;
                if (!hidden && (count > 0 || !makes(source, thrown))) {
                    found[count++] = element(source, Native.programInt(position + Abi.POSITION_LINE));
                }
            }
        }
        StackTraceElement[] trace = new StackTraceElement[count];
        System.arraycopy(found, 0, trace, 0, count);
        return trace;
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

    private static StackTraceElement element(int source, int line) {
        return new StackTraceElement(null, text(source + Abi.SOURCE_MODULE), null, text(source + Abi.SOURCE_CLASS),
                text(source + Abi.SOURCE_METHOD), text(source + Abi.SOURCE_FILE), line);
    }

    private static String text(int address) {
        return (String) Native.programRef(address);
    }
}
