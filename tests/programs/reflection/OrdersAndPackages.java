// What no specification fixes but programs print: the order of members, and the JDK's own null messages. Also a loader's packages.
import java.io.*;
import java.lang.invoke.*;
import java.lang.reflect.*;
import java.util.*;

public class OrdersAndPackages {
    static void show(String what, java.util.concurrent.Callable<Object> action) {
        try {
            System.out.println(what + ": " + action.call());
        } catch (Exception e) {
            System.out.println(what + ": " + e);
        }
    }

    static class Bean {
        Bean() {}
        Bean(int count) {}
        Bean(long count) {}
        Bean(String name) {}

        int getZeta() { return 0; }
        int getName() { return 0; }
        int getValue() { return 0; }
    }

    static class Loader extends ClassLoader {
        Package define(String name) {
            return definePackage(name, "Rooks", "1.2", null, null, null, null, null);
        }
    }

    static class Reader extends ObjectInputStream {
        Reader() throws IOException {}

        Class<?> proxyOf(String name) throws Exception {
            return resolveProxyClass(new String[] {name});
        }
    }

    public static void main(String[] args) {
        show("methods", () -> Arrays.stream(Bean.class.getDeclaredMethods()).map(Method::getName).toList());
        show("constructors", () -> Arrays.toString(Bean.class.getDeclaredConstructors()));
        Loader loader = new Loader();
        show("defined", () -> loader.define("a.b") + " " + loader.getDefinedPackage("a.b").isCompatibleWith("1.1") + " " + loader.getDefinedPackages().length);
        show("twice", () -> loader.define("a.b"));
        show("proxy", () -> Arrays.toString(new Reader().proxyOf("java.lang.Runnable").getInterfaces()));
        show("weak lookup", () -> StringConcatFactory.makeConcat(MethodHandles.publicLookup(), "", MethodType.methodType(String.class)));
        List<Runnable> mistakes = List.of(() -> new ArrayList<>((List<?>) null), () -> new String((char[]) null), () -> Objects.requireNonNull(null),
                () -> Optional.of(List.<String>of()).map(none -> Collections.singletonList((String) null).stream().map(String::length).toList()));
        for (Runnable mistake : mistakes) {
            try {
                mistake.run();
            } catch (RuntimeException e) {
                System.out.println(String.valueOf(e.getMessage()).split(" because")[0]);
            }
        }
    }
}
