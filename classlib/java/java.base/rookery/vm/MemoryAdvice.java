package rookery.vm;

/** Has the host name the options that give more memory. It allocates nothing, since the heap may be full. */
final class MemoryAdvice {
    /** Pools and class initialisers wrap the error, but causes may also form a ring. */
    private static final int CAUSES_FOLLOWED = 8;

    private MemoryAdvice() {}

    static void giveFor(Throwable uncaught) {
        try {
            for (int depth = 0; uncaught != null && depth < CAUSES_FOLLOWED; depth++) {
                if (uncaught.getClass() == OutOfMemoryError.class && isLackOfRoom(uncaught.getMessage())) {
                    Native.reportOutOfMemory();
                    return;
                }
                uncaught = uncaught.getCause();
            }
        } catch (Throwable ignored) {
            // A program's own getCause may throw.
        }
    }

    /** No option helps against the library's and the program's own errors, or an array that is too long. */
    private static boolean isLackOfRoom(String message) {
        return message != null
                && (message.startsWith("Java heap space") || message.startsWith("unable to create "));
    }
}
