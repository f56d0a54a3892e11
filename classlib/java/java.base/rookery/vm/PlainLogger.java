package rookery.vm;

import java.util.Arrays;
import java.util.ResourceBundle;

/** Prints the JDK's own notices on standard error, in a program that has no logging. */
public final class PlainLogger implements System.Logger {
    private final String name;

    public PlainLogger(String name) {
        this.name = name;
    }

    @Override
    public String getName() {
        return name;
    }

    @Override
    public boolean isLoggable(Level level) {
        return level.getSeverity() >= Level.INFO.getSeverity();
    }

    @Override
    public void log(Level level, ResourceBundle bundle, String message, Throwable thrown) {
        if (isLoggable(level)) {
            System.err.println(level + ": " + message + (thrown == null ? "" : " " + thrown));
        }
    }

    @Override
    public void log(Level level, ResourceBundle bundle, String format, Object... parameters) {
        log(level, bundle, parameters == null || parameters.length == 0 ? format : format + " " + Arrays.toString(parameters), (Throwable) null);
    }
}
