package rookery.vm;

/** What {@code -ea} and {@code -da} say about a class. */
public final class Assertions {
    /** The scope of a loader's default, which any other outweighs. */
    public static final String EVERYWHERE = ";";
    private static final String AND_BELOW = "...";

    private Assertions() {}

    /** The class's own name decides, else its nearest package. Of equal scopes, the last counts. */
    public static boolean areEnabledFor(String className) {
        boolean enabled = BootArguments.count(BootArguments.ASSERTIONS) > 0;
        int closest = -1;
        boolean isChosen = Intrinsics.reaches("rookery/vm/Assertions", "choose");
        for (String option : isChosen ? Chosen.options : BootArguments.strings(BootArguments.ASSERTION_SCOPE)) {
            int closeness = option.endsWith(EVERYWHERE) ? -1 : closeness(option.substring(1), className);
            if (closeness >= closest) {
                closest = closeness;
                enabled = option.charAt(0) == '+';
            }
        }
        return enabled;
    }

    /** Adds {@code +} or {@code -} and a scope. Null clears all. */
    public static synchronized void choose(String option) {
        String[] options = option == null ? new String[1] : java.util.Arrays.copyOf(Chosen.options, Chosen.options.length + 1);
        options[options.length - 1] = option == null ? "-" + EVERYWHERE : option;
        Chosen.options = options;
    }

    private static final class Chosen {
        static volatile String[] options = BootArguments.strings(BootArguments.ASSERTION_SCOPE);
    }

    /** How much of the name the scope spells out, or -2 if the class lies outside it. */
    private static int closeness(String scope, String className) {
        if (!scope.endsWith(AND_BELOW)) {
            return scope.equals(className) ? scope.length() : -2;
        }
        int length = scope.length() - AND_BELOW.length();
        if (length == 0) {
            return className.indexOf('.') < 0 ? 0 : -2;
        }
        return className.startsWith(scope.substring(0, length + 1)) ? length : -2;
    }
}
