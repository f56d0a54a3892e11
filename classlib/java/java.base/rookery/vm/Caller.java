package rookery.vm;

/** Finds the class that called into the JDK. */
public final class Caller {
    /** Enough for the runtime's frames, the JDK's and one more. */
    private static final int DEPTH = 8;

    private Caller() {}

    public static int[] capture() {
        int[] codes = new int[DEPTH];
        Native.backtrace(codes);
        return codes;
    }

    /** The innermost class from the class path, or {@code Object} if the JDK called itself. */
    public static Class<?> resolve(int[] codes) {
        for (StackTraceElement frame : Traces.resolve(codes, null)) {
            Class<?> caller = frame.getModuleName() == null ? Classes.named(frame.getClassName()) : null;
            if (caller != null) {
                return caller;
            }
        }
        return Object.class;
    }
}
