// Classes that only reflection reaches: by name, through constructors, as arrays and as enums.
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;

public class ReflectionOnLiterals {
    sealed interface Shape permits Circle, Square {}

    record Circle() implements Shape {}

    record Square() implements Shape {}

    enum Tone { LOW, HIGH { @Override public String toString() { return "high"; } } }

    enum Unused { ONLY }

    public static class Plugin implements Runnable {
        static { System.out.println("Plugin initialised"); }

        @Override public void run() { System.out.println("Plugin runs"); }
    }

    protected static class Listed {
        @Override public String toString() { return "a Listed"; }
    }

    static class Computed {
        @Override public String toString() { return "a Computed"; }
    }

    static class Prototype {
        final String made;

        Prototype() { this("by default"); }
        Prototype(String made) { this.made = made; }
    }

    static class Refusing {
        Refusing() { throw new IllegalStateException("no"); }
    }

    static Object create(String name) {
        try {
            return Class.forName(name).getDeclaredConstructor().newInstance();
        } catch (ReflectiveOperationException e) {
            return e + (e.getCause() == null ? "" : " from " + e.getCause());
        }
    }

    static void describe(Class<?> type) {
        System.out.println(type + " | " + type.getSimpleName() + " | " + type.getCanonicalName() + " | "
                + Modifier.toString(type.getModifiers()) + " | " + type.getSuperclass() + " | "
                + Arrays.toString(type.getInterfaces()) + " | " + type.getEnclosingClass());
    }

    public static void main(String[] args) throws ReflectiveOperationException {
        ClassLoader loader = ReflectionOnLiterals.class.getClassLoader();
        Class<?> plugin = Class.forName("ReflectionOnLiterals$Plugin", false, loader);
        System.out.println("found " + plugin.getName());
        ((Runnable) plugin.getConstructor().newInstance()).run();
        for (String name : List.of("ReflectionOnLiterals$Listed", "ReflectionOnLiterals$Refusing", "java.util.TreeMap",
                "java.lang.Integer", "no.Such", "int", "java/lang/String")) {
            System.out.println(create(name));
        }
        System.out.println(create(ReflectionOnLiterals.class.getName() + "$Computed"));
        System.out.println(new Prototype("by hand").getClass().getDeclaredConstructor().newInstance().made);

        class Local {}
        for (Class<?> type : List.of(plugin, Local.class, new Object() {}.getClass(), Tone.HIGH.getClass(), Shape.class,
                void.class, Class.forName("[[Ljava.lang.Short;"), Array.newInstance(Circle.class, 1, 2).getClass(),
                Array.newInstance(char.class, 1, 1, 1).getClass(), Array.newInstance(new Square().getClass(), 0).getClass())) {
            describe(type);
        }
        Object grid = Array.newInstance(Circle.class, 2, 2);
        System.out.println((grid instanceof Shape[][]) + " " + (grid instanceof Cloneable[]) + " " + (grid instanceof Shape[]));
        System.out.println(Arrays.toString(Shape.class.getPermittedSubclasses()));
        System.out.println(Arrays.toString(Unused.class.getEnumConstants()) + " " + EnumSet.complementOf(EnumSet.of(Tone.LOW)));
    }
}
