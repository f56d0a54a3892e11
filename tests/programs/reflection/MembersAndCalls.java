// Methods, constructors, fields, records and nests: what they say, what they do, and how they refuse.
import java.lang.reflect.*;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.stream.*;

@SuppressWarnings({"deprecation", "serial"})
public class MembersAndCalls {
    sealed interface Shape permits Square, Dot {
        default String kind() { return "shape"; }
        static Shape unit() { return new Square(1, List.of()); }
    }
    record Square(double side, List<String> tags) implements Shape {}
    enum Dot implements Shape { ONE }

    abstract static class Base<T> {
        protected static long count = 7;
        abstract T get() throws java.io.IOException;
        public synchronized String name(int a, long... rest) { return "base" + a + rest.length; }
    }

    public static class Derived extends Base<String> {
        public final char mark;
        private volatile short level = 3;
        public Derived() { this('d'); }
        private Derived(char mark) { this.mark = mark; }
        Derived(String text) { throw new IllegalStateException(text); }
        @Override String get() { return "got"; }
        @Override public String name(int a, long... rest) { return "derived" + a + Arrays.toString(rest); }
        static double sum(byte b, short s, char c, int i, long l, float f, double d, boolean z) { return z ? b + s + c + i + l + f + d : 0; }
        static void fail() throws Exception { throw new Exception("checked"); }
    }

    static class Broken {
        static { if (true) throw new ArithmeticException("early"); }
        static void run() {}
    }

    class Inner { Inner(int size) {} }

    static void show(String what, Callable<Object> action) {
        try {
            Object result = action.call();
            System.out.println(what + ": " + (result instanceof Object[] all ? Stream.of(all).map(String::valueOf).sorted().toList() : result));
        } catch (Throwable thrown) {
            System.out.println(what + " threw " + thrown.toString().replaceAll("@\\w+", "") + (thrown.getCause() == null ? "" : " <- " + thrown.getCause()));
        }
    }

    public static void main(String[] args) throws Exception {
        Class<Derived> type = Derived.class;
        show("methods", type::getDeclaredMethods);
        show("public methods", type::getMethods);
        show("of an interface", Shape.class::getMethods);
        show("of an array", () -> int[].class.getMethods().length + " " + int.class.getMethods().length);
        show("constructors", type::getDeclaredConstructors);
        show("fields", () -> Stream.of(type.getDeclaredFields(), Base.class.getDeclaredFields()).flatMap(Stream::of).toList());
        Method name = Base.class.getMethod("name", int.class, long[].class);
        show("virtual", () -> name.invoke(new Derived(), 'a', new long[] {2}) + " " + name.isVarArgs());
        Method sum = type.getDeclaredMethod("sum", byte.class, short.class, char.class, int.class, long.class, float.class, double.class, boolean.class);
        show("widening", () -> sum.invoke(null, (byte) 1, (byte) 2, 'c', (short) 4, 5, 6L, 7.5f, true));
        show("narrowing", () -> sum.invoke(null, 1, 2, 'c', 4, 5, 6, 7, true));
        show("null for a primitive", () -> name.invoke(new Derived(), null, null));
        show("too few", () -> name.invoke(new Derived()));
        show("wrong receiver", () -> name.invoke("text", 1, null));
        show("wrong argument", () -> name.invoke(new Derived(), 1, "text"));
        show("thrown", () -> type.getDeclaredMethod("fail").invoke(null));
        show("initialiser", () -> Broken.class.getDeclaredMethod("run").invoke(null));
        show("bridge", () -> type.getDeclaredMethod("get").getReturnType() + " " + Base.class.getDeclaredMethod("get").invoke(new Derived()));
        show("default", () -> Square.class.getMethod("kind").invoke(Shape.class.getMethod("unit").invoke(null)));
        show("static of an interface", () -> Square.class.getMethod("unit"));
        show("absent", () -> type.getMethod("name", int.class, null));
        show("private constructor", () -> type.getDeclaredConstructor(char.class).newInstance('x').mark);
        show("failing constructor", () -> type.getDeclaredConstructor(String.class).newInstance("no"));
        show("abstract", () -> Base.class.getDeclaredConstructor().newInstance());
        show("enum", () -> { var it = Dot.class.getDeclaredConstructors()[0]; it.setAccessible(true); return it.newInstance("TWO", 1); });
        show("inner", () -> Inner.class.getDeclaredConstructors()[0].newInstance(new MembersAndCalls(), 1).getClass());
        show("parameters", () -> Stream.of(name.getParameters()).map(it -> it + " " + it.isNamePresent()).toList() + " " + List.of(Square.class.getDeclaredConstructors()[0].getParameters()));
        show("another's private", () -> Stranger.class.getDeclaredMethod("secret").invoke(null));
        show("opened", () -> { Method it = Stranger.class.getDeclaredMethod("secret"); it.setAccessible(true); return it.invoke(null); });
        show("another's constructor", () -> Stranger.class.newInstance());
        show("the JDK's insides", () -> { String.class.getDeclaredField("value").setAccessible(true); return "open"; });
        show("trying", () -> ArrayList.class.getDeclaredField("size").trySetAccessible() + " " + List.class.getMethod("size").trySetAccessible());
        show("the JDK's hidden class", () -> List.of(1).getClass().getMethod("size").invoke(List.of(1)));
        show("the JDK's methods", () -> String.class.getMethod("repeat", int.class).invoke("ab", 2) + " " + Math.class.getMethod("max", long.class, long.class).invoke(null, 1, 2));
        show("the JDK's constructors", () -> StringBuilder.class.getConstructor(String.class).newInstance("made").reverse());
        show("a computed name", () -> String.class.getMethod("to" + (args.length == 0 ? "Upper" : "Lower") + "Case").invoke("up"));
        Field level = type.getDeclaredField("level");
        show("field", () -> { Derived it = new Derived(); level.setByte(it, (byte) 9); return level.getDouble(it); });
        show("narrowed field", () -> level.getByte(new Derived()));
        show("final field", () -> { type.getField("mark").set(new Derived(), 'z'); return "set"; });
        show("opened final field", () -> { Field mark = type.getField("mark"); mark.setAccessible(true); Derived it = new Derived(); mark.set(it, 'z'); return mark.get(it); });
        show("static field", () -> { Base.class.getDeclaredField("count").setInt(null, 8); return Base.count; });
        show("record's field", () -> { Field side = Square.class.getDeclaredField("side"); side.setAccessible(true); side.set(Shape.unit(), 2.0); return "set"; });
        for (RecordComponent component : Square.class.getRecordComponents()) {
            show("component", () -> component + " " + component.getGenericType() + " " + component.getAccessor().invoke(Shape.unit()));
        }
        show("sealed", Shape.class::getPermittedSubclasses);
        show("members", MembersAndCalls.class::getDeclaredClasses);
        show("nest", () -> type.getNestHost() + " " + type.getNestMembers().length + " " + type.isNestmateOf(Stranger.class));
        show("enclosing", () -> new Object() {}.getClass().getEnclosingMethod().getDeclaringClass() + " " + new Stranger(1).made.getClass().getEnclosingConstructor());
        show("equality", () -> name.equals(Base.class.getMethod("name", int.class, long[].class)) + " " + (name.getName() == "name"));
        show("declarations", () -> Stream.of(Base.class, Shape.class, Square.class, Map.Entry[].class, EnumMap.class).map(Class::toGenericString).toList());
        show("from many threads", () -> IntStream.range(0, 40).parallel().map(i -> {
            try {
                return (Integer) Integer.class.getMethod("sum", int.class, int.class).invoke(null, i, i);
            } catch (ReflectiveOperationException e) {
                throw new AssertionError(e);
            }
        }).sum());
    }
}

class Stranger {
    Object made;
    private Stranger() {}
    Stranger(int kind) { made = new Object() {}; }
    private static String secret() { return "told"; }
}
