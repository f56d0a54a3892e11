// Corners: arrays, packages, assertion switches, the factories of lambdas and concatenations, and class files.
// board: host
import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.*;
import java.lang.reflect.Array;
import java.util.*;
import java.util.function.*;

public class RarerCalls {
    interface Action { Object run() throws Throwable; }

    static class Asserts {
        static boolean areOn() { return Asserts.class.desiredAssertionStatus(); }
    }

    static void show(Action action) {
        try {
            System.out.println(action.run());
        } catch (Throwable thrown) {
            System.out.println(thrown);
        }
    }

    @SuppressWarnings("unchecked")
    public static void main(String[] args) {
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        ClassLoader loader = RarerCalls.class.getClassLoader();
        show(() -> Array.getInt(new Object[] {1}, 0));
        show(() -> Array.getInt(new long[1], 0));
        show(() -> Array.get(new int[1], 1));
        show(() -> { Array.set(new int[1], 0, null); return "set"; });
        show(() -> Array.newInstance(UUID.class, 1, 2, 3).getClass() + " " + Class.forName("[I"));
        show(() -> Class.forName("[LAbsent;"));
        show(() -> List.of(Package.getPackages()).contains(String.class.getPackage()) + " " + loader.getDefinedPackages().length);
        show(() -> String.class.getModule().isExported("java.lang") + " " + String.class.getModule().isExported("sun.nio.ch"));
        show(() -> { loader.setClassAssertionStatus("RarerCalls$Asserts", true); return Asserts.areOn(); });
        show(() -> {
            MethodHandle repeat = lookup.findVirtual(String.class, "repeat", methodType(String.class, int.class));
            CallSite site = LambdaMetafactory.metafactory(lookup, "apply", methodType(Function.class, String.class),
                    MethodType.genericMethodType(1), repeat, methodType(String.class, Integer.class));
            return ((Function<Integer, String>) site.getTarget().invoke("ab")).andThen(String::length).apply(3);
        });
        show(() -> StringConcatFactory.makeConcatWithConstants(lookup, "_", methodType(String.class, int.class), "\2<\1>", 'x').getTarget().invoke(1));
        show(() -> MethodHandles.publicLookup().findVirtual(int[].class, "clone", methodType(Object.class)).invoke(new int[1]).getClass());
        show(() -> MethodHandles.class.getMethod("lookup").invoke(null));
        show(() -> System.LoggerFinder.getLoggerFinder().getLogger("named", RarerCalls.class.getModule()).getName());
        show(() -> RarerCalls.class.getResourceAsStream("RarerCalls.class").read());
        show(() -> new Throwable().getStackTrace()[0].getClassLoaderName() + " " + new Throwable().getStackTrace()[0]);
    }
}
