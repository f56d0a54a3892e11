// Loggers, handlers and formatters, configured in code and from properties.
import java.io.*;
import java.time.Instant;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.logging.*;
import java.util.logging.Formatter;

@SuppressWarnings({"deprecation", "removal", "serial"})
public class Logging {
    public static class Printer extends Handler {
        @Override public void publish(LogRecord record) {
            System.out.println(record.getLevel() + " " + record.getSourceClassName() + " " + new SimpleFormatter().formatMessage(record));
        }

        @Override public void flush() {}
        @Override public void close() {}
    }

    public static class Configured extends Printer {}

    public static class Texts extends ListResourceBundle {
        @Override protected Object[][] getContents() { return new Object[][] {{"key", "translated {0}"}}; }
    }

    static Logger printing(Logger logger, Handler handler) {
        logger.setUseParentHandlers(false);
        logger.addHandler(handler);
        return logger;
    }

    static String formatted(Formatter formatter) {
        LogRecord record = new LogRecord(Level.WARNING, "a < {0}");
        record.setParameters(new Object[] {1234});
        record.setInstant(Instant.EPOCH);
        record.setSequenceNumber(0);
        record.setLoggerName("app");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Handler handler = new StreamHandler(bytes, formatter);
        handler.publish(record);
        handler.close();
        return bytes.toString().replaceFirst(" encoding=.*", "");
    }

    static void show(String what, Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Throwable thrown) {
            System.out.println(what + " threw " + thrown.getClass().getName());
        }
    }

    public static void main(String[] args) {
        show("by default", () -> {
            Logger.getGlobal().log(Level.SEVERE, "failed", new IllegalStateException("cause"));
            Logger.getAnonymousLogger().warning(() -> "anonymous");
            System.getLogger("system").log(System.Logger.Level.INFO, "through {0}", "System");
            return Logger.getLogger("").getHandlers()[0].getClass();
        });
        show("levels", () -> {
            Logger parent = printing(Logger.getLogger("levels"), new Printer());
            parent.setLevel(Level.parse("FINE"));
            Logger.getLogger("levels.child").fine("shown");
            parent.finer("hidden");
            parent.log(new Level("AUDIT", 850) {}, "custom");
            return Level.parse("850") + " " + Level.INFO.getLocalizedName();
        });
        show("bundles", () -> {
            Logger logger = printing(Logger.getLogger("bundles", Texts.class.getName()), new Printer());
            logger.log(Level.INFO, "key", 1);
            return logger.getResourceBundleName();
        });
        show("MemoryHandler", () -> {
            Logger logger = printing(Logger.getLogger("memory"), new MemoryHandler(new Printer(), 2, Level.SEVERE));
            List.of("dropped", "kept").forEach(text -> logger.info(text));
            logger.severe("pushed");
            return logger.getName();
        });
        show("SimpleFormatter", () -> formatted(new SimpleFormatter()));
        show("XMLFormatter", () -> formatted(new XMLFormatter()));
        show("configuration", () -> {
            LogManager.getLogManager().readConfiguration(new ByteArrayInputStream("""
                    handlers = Logging$Configured, java.util.logging.ConsoleHandler
                    .level = CONFIG
                    java.util.logging.ConsoleHandler.level = OFF
                    java.util.logging.ConsoleHandler.formatter = java.util.logging.XMLFormatter
                    """.getBytes()));
            Logger.getLogger("configured").config("read");
            return Logger.getLogger("").getHandlers()[1].getFormatter().getClass();
        });
    }
}
