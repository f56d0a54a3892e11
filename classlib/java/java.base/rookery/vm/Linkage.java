package rookery.vm;

/** What the builder links unsupported code to. */
public final class Linkage {
    private Linkage() {}

    public static Throwable unsupported(String message) {
        return new UnsupportedOperationException(message);
    }
}
