package rookery.vm;

/** What {@code -ea} and {@code -da} say about a class. */
public final class Assertions {
    private static final String AND_BELOW = "...";

    private Assertions() {}

    /** The class's own name decides, else its nearest package. Of equal scopes, the last counts. */
    public static boolean areEnabledFor(String className) {
        boolean enabled = BootArguments.count(BootArguments.ASSERTIONS) > 0;
        int closest = 0;
        for (String option : BootArguments.strings(BootArguments.ASSERTION_SCOPE)) {
            int closeness = closeness(option.substring(1), className);
            if (closeness >= closest) {
                closest = closeness;
                enabled = option.charAt(0) == '+';
            }
        }
        return enabled;
    }

    /** How much of the name the scope spells out, or -1 if the class lies outside it. */
    private static int closeness(String scope, String className) {
        if (!scope.endsWith(AND_BELOW)) {
            return scope.equals(className) ? scope.length() : -1;
        }
        int length = scope.length() - AND_BELOW.length();
        if (length == 0) {
            return className.indexOf('.') < 0 ? 0 : -1;
        }
        return className.startsWith(scope.substring(0, length + 1)) ? length : -1;
    }
}
