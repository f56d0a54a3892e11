package rookery.vm;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.util.Formatter;
import java.util.Locale;
import java.util.Objects;
import rookery.link.Inline;
import rookery.link.Since;
import sun.nio.cs.UTF_8;

/**
 * {@code System.out} and {@code err}. They are stateless objects in the image: each call encodes its text in
 * a private array and writes it whole, taking the monitor once.
 */
abstract class ConsoleStream extends PrintStream {
    /** Never runs. */
    private ConsoleStream() {
        super((OutputStream) null);
    }

    @Inline
    static PrintStream out() {
        return (PrintStream) Intrinsics.blank(Out.class);
    }

    @Inline
    static PrintStream err() {
        return (PrintStream) Intrinsics.blank(Err.class);
    }

    abstract int stream();

    private void emit(byte[] bytes, int offset, int length) {
        synchronized (this) {
            if (!Intrinsics.reaches("rookery/vm/ConsoleStream", "close") || Rare.admit(stream())) {
                Terminal.write(stream(), bytes, offset, length);
            }
        }
    }

    private void emit(String text) {
        int length = text.length();
        if (length > 0 && (Character.isLowSurrogate(text.charAt(0)) || Character.isHighSurrogate(text.charAt(length - 1)))) {
            text = Rare.pairSurrogates(stream(), text);
        }
        byte[] bytes = StringPatch.utf8(text);
        emit(bytes, 0, bytes.length);
    }

    @Override
    public void println() {
        write('\n');
    }

    @Override
    public void print(String value) {
        emit(String.valueOf(value));
    }

    @Override
    public void println(String value) {
        emit(String.valueOf(value).concat("\n"));
    }

    @Override
    public void print(Object value) {
        emit(String.valueOf(String.valueOf(value)));
    }

    @Override
    public void println(Object value) {
        println(String.valueOf(value));
    }

    @Override
    public void print(boolean value) {
        emit(String.valueOf(value));
    }

    @Override
    public void println(boolean value) {
        println(String.valueOf(value));
    }

    @Override
    public void print(char value) {
        emit(String.valueOf(value));
    }

    @Override
    public void println(char value) {
        println(String.valueOf(value));
    }

    @Override
    public void print(int value) {
        emit(String.valueOf(value));
    }

    @Override
    public void println(int value) {
        println(String.valueOf(value));
    }

    @Override
    public void print(long value) {
        emit(String.valueOf(value));
    }

    @Override
    public void println(long value) {
        println(String.valueOf(value));
    }

    @Override
    public void print(float value) {
        emit(String.valueOf(value));
    }

    @Override
    public void println(float value) {
        println(String.valueOf(value));
    }

    @Override
    public void print(double value) {
        emit(String.valueOf(value));
    }

    @Override
    public void println(double value) {
        println(String.valueOf(value));
    }

    @Override
    public void print(char[] value) {
        emit(String.valueOf(value));
    }

    @Override
    public void println(char[] value) {
        println(String.valueOf(value));
    }

    @Override
    public void write(int value) {
        emit(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        emit(bytes, Objects.checkFromIndexSize(offset, length, bytes.length), length);
    }

    @Override
    public void flush() {}

    @Override
    public synchronized void close() {
        Rare.closed |= stream();
    }

    @Override
    public synchronized boolean checkError() {
        return (Rare.refused & stream()) != 0;
    }

    @Override
    public PrintStream format(String format, Object... arguments) {
        return format(Locale.getDefault(Locale.Category.FORMAT), format, arguments);
    }

    @Override
    public PrintStream format(Locale locale, String format, Object... arguments) {
        StringBuilder text = new StringBuilder();
        try {
            new Formatter(text, locale).format(format, arguments);
        } finally {
            emit(text.toString());
        }
        return this;
    }

    /** The state that few programs need. The first two fields are sets of streams. */
    private static final class Rare {
        static int closed;
        static int refused;
        /** For each stream, 16 bits: a high surrogate that was printed without its partner. */
        private static long halves;

        static boolean admit(int stream) {
            if ((closed & stream) != 0) {
                refused |= stream;
                return false;
            }
            return true;
        }

        static synchronized String pairSurrogates(int stream, String text) {
            int shift = Character.SIZE * stream;
            char held = (char) (halves >> shift);
            char last = text.charAt(text.length() - 1);
            char kept = Character.isHighSurrogate(last) ? last : 0;
            halves ^= (long) (held ^ kept) << shift;
            String rest = kept == 0 ? text : text.substring(0, text.length() - 1);
            return held == 0 ? rest : String.valueOf(held).concat(rest);
        }
    }

    private static final class Out extends ConsoleStream {
        @Override
        int stream() {
            return Terminal.OUT;
        }
    }

    private static final class Err extends ConsoleStream {
        @Override
        int stream() {
            return Terminal.ERR;
        }
    }

    @Since(21)
    public Charset charset() {
        return UTF_8.INSTANCE;
    }
}
