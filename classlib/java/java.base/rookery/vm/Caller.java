package rookery.vm;

/** Finds the class that called into the JDK. */
public final class Caller {
    /** Enough for the runtime's frames, the JDK's and one more. */
    private static final int DEPTH = 16;

    private Caller() {}

    public static int[] capture() {
        int[] codes = new int[DEPTH];
        Native.backtrace(codes);
        return codes;
    }

    /** The innermost class from the class path, or {@code Object} if the JDK called itself. */
    public static Class<?> resolve(int[] codes) {
        for (int position : Traces.visiblePositions(codes, null)) {
            Class<?> caller = Traces.isInLibrary(position) ? null : Classes.named(Traces.classAt(position));
            if (caller != null) {
                return caller;
            }
        }
        return Object.class;
    }

    /** The innermost class, of the JDK's or not, that is no part of reflection. */
    public static Class<?> ofReflection() {
        for (int position : Traces.visiblePositions(capture(), null)) {
            String name = Traces.classAt(position);
            boolean isReflection = name.startsWith("java.lang.reflect.") || name.startsWith("jdk.internal.reflect.")
                    || name.equals("java.lang.Class");
            if (!isReflection) {
                return Classes.named(name);
            }
        }
        return Object.class;
    }

    /** Whether a frame of this class only passes a reflective call on. */
    public static boolean isReflectiveCall(String name) {
        return name.equals("java.lang.reflect.Method") || name.equals("java.lang.reflect.Constructor");
    }
}
