// Fields of every kind by name, who may use them, and how class loaders delegate.
// class-path: files
// jars: commons-lang3
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.net.URL;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.*;
import org.apache.commons.lang3.mutable.MutableInt;
import org.apache.commons.lang3.text.StrBuilder;

@SuppressWarnings({"deprecation", "removal", "serial"})
public class ReflectionRules {
    interface Limits {
        boolean ON = true;
        char MARK = 'm';
        long MOST = 1L << 40;
        double HALF = 0.5;
        List<String> NAMES = List.of("a");
    }

    static class Lazy implements Limits {
        static final byte SMALL = -1;
        static { System.out.println("Lazy initialised"); }
    }

    static String read(URL url) throws Exception {
        try (InputStream in = url.openStream()) {
            return new String(in.readAllBytes()).strip();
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
        show("constants", () -> {
            List<Object> values = new ArrayList<>();
            for (String name : List.of("ON", "MARK", "MOST", "HALF", "NAMES")) {
                values.add(Lazy.class.getField(name).get(null));
            }
            return values;
        });
        show("a constant initialises its class", () -> Lazy.class.getDeclaredField("SMALL").getInt(null));
        show("setting a constant", () -> { Limits.class.getField("MOST").set(null, 1L); return "set"; });
        show("the JDK's constants", () -> Integer.class.getField("MAX_VALUE").get(null) + " " + Integer.class.getField("TYPE").get(null));
        show("the JDK's statics", () -> TimeUnit.class.getField("DAYS").get(null) + " " + Locale.class.getField("UK").get(null));
        show("inherited constants", () -> GregorianCalendar.class.getField("MARCH").get(null));
        show("a wrong value", () -> { Vault.class.getDeclaredField("open").set(new Vault(), "text"); return "set"; });
        show("a neighbour's field", () -> Vault.class.getDeclaredField("open").get(new Vault()));
        show("a private field", () -> Vault.class.getDeclaredField("secret").get(new Vault()));
        show("a protected field", () -> StrBuilder.class.getDeclaredField("size").get(new StrBuilder()));
        show("a superclass's field", () -> new StrBuilder("ab") {
            Object own() throws Exception { return StrBuilder.class.getDeclaredField("size").get(this); }
        }.own());
        show("canAccess", () -> Vault.class.getDeclaredField("secret").canAccess(new Vault()) + " " + Vault.class.getDeclaredField("open").canAccess(new Vault()));
        show("a neighbour's updater", () -> AtomicIntegerFieldUpdater.newUpdater(Vault.class, "open").incrementAndGet(new Vault()));
        show("a private updater", () -> AtomicLongFieldUpdater.newUpdater(Vault.class, "secret"));
        show("a private handle", () -> MethodHandles.lookup().findVarHandle(Vault.class, "secret", long.class));
        show("a private lookup", () -> MethodHandles.privateLookupIn(Vault.class, MethodHandles.lookup()).findVarHandle(Vault.class, "secret", long.class).get(new Vault()));
        show("a moved lookup", () -> MethodHandles.lookup().in(Vault.class).findVarHandle(Vault.class, "secret", long.class));
        show("packages", () -> MutableInt.class.getPackage().getImplementationTitle() + " " + MutableInt.class.getPackage().isCompatibleWith("3.1") + " " + String.class.getPackage());
        show("loaders", () -> ClassLoader.getSystemClassLoader().getParent().getName() + " " + new ClassLoader("mine", null) {}.getName());
        show("the platform's loader", () -> ClassLoader.getPlatformClassLoader().loadClass("Vault"));
        show("the boot loader", () -> Class.forName("Vault", false, null));
        show("a loader's own classes", () -> Class.forName("Alias", true, new ClassLoader() {
            @Override protected Class<?> findClass(String name) { throw new IllegalStateException(name); }
        }));
        show("a loader's own resources", () -> read(new ClassLoader() {
            @Override protected URL findResource(String name) { return ClassLoader.getSystemResource("a note.txt"); }
        }.getResource("alias")));
        show("a resource's URL", () -> {
            URL url = ReflectionRules.class.getResource("a note.txt");
            return read(new URL(url.toString())) + " " + read(url.toURI().toURL()) + " " + read(new URL(url, "Bundles.properties"));
        });
        show("an absent resource's URL", () -> read(new URL(ReflectionRules.class.getResource("a note.txt"), "absent")));
    }
}

class Vault {
    volatile int open = 1;
    private volatile long secret = 2;
}
