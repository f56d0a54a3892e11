// StackWalker, System.getLogger, and what a NullPointerException says that it could not do.
import java.lang.StackWalker.Option;
import java.util.*;

public class FramesAndNulls {
    int count;

    static String frames(long unused) {
        return StackWalker.getInstance(Option.RETAIN_CLASS_REFERENCE)
                .walk(all -> all.limit(2).map(it -> it + " " + it.getDeclaringClass() + " " + it.getDescriptor()).toList()).toString();
    }

    static class Callee {
        static Class<?> caller() { return StackWalker.getInstance(Option.RETAIN_CLASS_REFERENCE).getCallerClass(); }
    }

    int small() { return count; }

    static void fails(Runnable action) {
        try {
            action.run();
        } catch (NullPointerException e) {
            System.out.println(e.getMessage() == null ? null : e.getMessage().replaceAll(" because .*", ""));
        }
    }

    public static void main(String[] args) throws Exception {
        System.out.println(frames(0));
        System.out.println(FramesAndNulls.class.getDeclaredMethod("frames", long.class).invoke(null, 0));
        System.out.println(Callee.caller());
        try {
            StackWalker.getInstance().forEach(StackWalker.StackFrame::getDeclaringClass);
        } catch (UnsupportedOperationException e) {
            System.out.println(e.getMessage());
        }
        System.Logger logger = System.getLogger("words", new ListResourceBundle() {
            @Override protected Object[][] getContents() { return new Object[][] {{"key", "value"}}; }
        });
        System.out.println(logger.getName() + " " + logger.isLoggable(System.Logger.Level.DEBUG));

        boolean never = args.length > 0;
        FramesAndNulls none = never ? new FramesAndNulls() : null;
        float[] floats = never ? new float[1] : null;
        long[][] rows = new long[1][];
        Map<String, Integer> map = never ? new HashMap<>() : null;
        fails(() -> none.small());
        fails(() -> System.out.println(none.count));
        fails(() -> none.count = rows.length);
        fails(() -> System.out.println(floats[0]));
        fails(() -> rows[0][0] = 1);
        fails(() -> System.out.println(floats.length));
        fails(() -> map.put("", 1));
        fails(() -> System.out.println(new HashMap<String, Integer>().get("") + 1));
        fails(() -> { synchronized (none) { System.out.println(); } });
        fails(() -> { throw never ? new Error() : null; });
        fails(() -> "text".contains(null));
        fails(() -> { throw new NullPointerException(); });
        fails(() -> Objects.requireNonNull(none));
    }
}
