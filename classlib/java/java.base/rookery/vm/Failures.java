package rookery.vm;

import rookery.link.NeverInline;

/** Exceptions that several parts of the runtime throw, worded as HotSpot words them. */
public final class Failures {
    public static final String DEFINING_CLASSES =
            "defining classes at run time: the image is read-only. Put the class on the class path instead";
    public static final String SOCKETS = "sockets, since a board has no network; use files or the standard streams";

    private Failures() {}

    @NeverInline
    public static RuntimeException unsupported(String what) {
        return new UnsupportedOperationException("Rookery does not support ".concat(what));
    }

    @NeverInline
    public static RuntimeException notOwner() {
        return new IllegalMonitorStateException("current thread is not owner");
    }

    /** Throws a checked exception that the caller does not declare. */
    @SuppressWarnings("unchecked")
    public static <T extends Throwable> T unchecked(Throwable thrown) throws T {
        throw (T) thrown;
    }

    static ClassCastException classCast(Class<?> actual, Class<?> target) {
        String from = actual.getName();
        String to = target.getName();
        String fromPlace = placeOf(actual);
        String toPlace = placeOf(target);
        String places = fromPlace.equals(toPlace)
                ? from + " and " + to + " are in " + toPlace
                : from + " is in " + fromPlace + "; " + to + " is in " + toPlace;
        return new ClassCastException("class " + from + " cannot be cast to class " + to + " (" + places + ")");
    }

    private static String placeOf(Class<?> type) {
        String module = Classes.moduleOf(type);
        return module == null ? "unnamed module of loader 'app'" : "module " + module + " of loader 'bootstrap'";
    }
}
