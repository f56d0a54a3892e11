// hotspot: no
// What Rookery lacks throws when it runs, names itself, and harms nothing around it.
import java.lang.invoke.MethodHandles;

public class Unlinked {
    interface Action {
        Object run() throws Throwable;
    }

    static native int foreign(long[] values);

    static void attempt(Action action) {
        try {
            System.out.println(action.run());
        } catch (Throwable thrown) {
            System.out.println(thrown);
        }
    }

    public static void main(String[] args) {
        Object nothing = args.length > 0 ? args : null;
        attempt(() -> foreign(null));
        attempt(() -> java.awt.Toolkit.getDefaultToolkit());
        attempt(() -> jdk.jshell.Snippet.Kind.VAR);
        attempt(() -> new java.net.ServerSocket());
        attempt(() -> java.nio.channels.SocketChannel.open());
        attempt(() -> ProcessHandle.current());
        attempt(() -> java.nio.channels.Selector.open());
        attempt(() -> nothing instanceof java.sql.Date || (java.sql.Time) nothing == null);
        attempt(() -> new ProcessBuilder("true").start());
        attempt(() -> String.format(new java.util.Locale("a".concat("r")), "%d", 1));
        attempt(() -> new java.net.URL("file:/absent").openStream());
        attempt(() -> MethodHandles.lookup().defineClass(new byte[0]));
        attempt(() -> new ClassLoader() { Object define() { return defineClass("A", new byte[0], 0, 0); } }.define());
    }
}
