package rookery.vm;

import java.io.BufferedInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.InputStream;
import java.io.PrintStream;
import rookery.link.Inline;

/** {@code System.in}, {@code out} and {@code err}. A program that never replaces one pays nothing to find it. */
public final class StandardStreams {
    private StandardStreams() {}

    public static InputStream in() {
        return Input.current;
    }

    public static void setIn(InputStream in) {
        Input.current = in;
    }

    @Inline
    public static PrintStream out() {
        return Intrinsics.reaches("rookery/vm/StandardStreams", "setOut") ? Output.out : ConsoleStream.out();
    }

    public static void setOut(PrintStream out) {
        Output.out = out;
    }

    @Inline
    public static PrintStream err() {
        return Intrinsics.reaches("rookery/vm/StandardStreams", "setErr") ? Output.err : ConsoleStream.err();
    }

    public static void setErr(PrintStream err) {
        Output.err = err;
    }

    private static final class Input {
        static volatile InputStream current = new BufferedInputStream(new FileInputStream(FileDescriptor.in));
    }

    private static final class Output {
        static volatile PrintStream out = ConsoleStream.out();
        static volatile PrintStream err = ConsoleStream.err();
    }
}
