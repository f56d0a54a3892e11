package rookery.vm;

/** What the builder's code for a switch on patterns calls. */
final class Switches {
    private Switches() {}

    /** Whether a value matches a numeric label. */
    static boolean is(Object value, int label) {
        return value instanceof Number number
                ? number.intValue() == label
                : value instanceof Character character && character.charValue() == label;
    }
}
