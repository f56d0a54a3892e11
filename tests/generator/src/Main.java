public class Main {
    static long hash;
    /** Calls of large methods that may still run in full. */
    static int fuel;

    public static void main(String[] args) {
        // Seeds
    }

    static void mix(long value) {
        hash = hash * 1_000_003 + value ^ hash >>> 29;
    }

    static void mix(boolean value) {
        mix(value ? 1 : 2);
    }

    static void mix(float value) {
        mix(Float.floatToIntBits(value));
    }

    static void mix(double value) {
        mix(Double.doubleToLongBits(value));
    }

    static void mix(Object value) {
        mix(value == null ? 0 : value.getClass().getName().hashCode());
    }

    static void caught(Throwable thrown) {
        mix(thrown);
        if (thrown instanceof ArithmeticException || thrown instanceof IndexOutOfBoundsException) {
            mix(thrown.getMessage().hashCode());
        }
        for (StackTraceElement frame : thrown.getStackTrace()) {
            if (frame.getClassName().startsWith("Seed")) {
                mix(frame.getLineNumber());
            }
        }
    }

    static void report(String what) {
        System.out.println(what + " " + hash);
        hash = 0;
        fuel = 40;
    }
}

final class Thrown extends RuntimeException {
    final int code;

    Thrown(int code) {
        this.code = code;
    }
}
