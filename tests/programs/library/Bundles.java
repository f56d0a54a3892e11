// How bundles are found, chained and cached.
// class-path: files
import java.util.*;
import java.util.ResourceBundle.Control;
import java.util.concurrent.Callable;

@SuppressWarnings({"deprecation", "removal", "serial"})
public class Bundles {
    public static class Words extends ListResourceBundle {
        @Override protected Object[][] getContents() { return new Object[][] {{"a", "base a"}, {"b", "base b"}}; }
    }

    public static class Words_fr extends ListResourceBundle {
        @Override protected Object[][] getContents() { return new Object[][] {{"a", "French a"}}; }
    }

    static class Counting extends Control {
        final long lifetime;
        int loads;

        Counting(long lifetime) { this.lifetime = lifetime; }

        @Override public long getTimeToLive(String name, Locale locale) { return lifetime; }
        @Override public boolean needsReload(String name, Locale locale, String format, ClassLoader loader, ResourceBundle old, long time) { return true; }

        @Override public ResourceBundle newBundle(String name, Locale locale, String format, ClassLoader loader, boolean reload) {
            loads++;
            return new Words();
        }

        int loadTwice(String name) {
            ResourceBundle.getBundle(name, Locale.ROOT, this);
            ResourceBundle.getBundle(name, Locale.ROOT, this);
            return loads;
        }
    }

    static void show(String what, Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Throwable thrown) {
            System.out.println(what + " threw " + thrown.getClass().getName());
        }
    }

    public static void main(String[] args) {
        show("classes by a literal", () -> {
            ResourceBundle words = ResourceBundle.getBundle("Bundles$Words", Locale.CANADA_FRENCH);
            return words.getLocale() + " " + words.getString("a") + " " + words.getString("b");
        });
        show("the base bundle", () -> ResourceBundle.getBundle("Bundles$Words", Locale.JAPAN).getString("a"));
        show("properties by a class", () -> ResourceBundle.getBundle(Bundles.class.getName()).getString("key"));
        show("underscores", () -> ResourceBundle.getBundle("error_texts", Locale.GERMANY).getString("key"));
        show("absent", () -> ResourceBundle.getBundle("absent"));
        show("cached", () -> new Counting(Control.TTL_NO_EXPIRATION_CONTROL).loadTwice("cached"));
        show("not cached", () -> new Counting(Control.TTL_DONT_CACHE).loadTwice("uncached"));
        show("expired", () -> new Counting(0).loadTwice("expired"));
        show("a bad lifetime", () -> new Counting(-3).loadTwice("bad"));
        show("no candidates", () -> ResourceBundle.getBundle("none", new Control() {
            @Override public List<Locale> getCandidateLocales(String name, Locale locale) { return List.of(); }
        }));
    }
}
