// Annotations of every kind in every place, generic types, and proxies, which annotations are made of.
// board: host
import java.io.IOException;
import java.lang.annotation.*;
import java.lang.reflect.*;
import java.util.*;
import java.util.concurrent.Callable;

public class AnnotationsAndGenerics {
    @Retention(RetentionPolicy.RUNTIME) @Inherited
    @interface Rich {
        byte b() default 1; char c() default 'c'; long l() default 1L << 40; float f() default 0.5f; double d() default -1e300;
        boolean z() default true; String text() default "caf\u00e9"; Class<?> type() default void.class; Thread.State state() default Thread.State.NEW;
        int[] numbers() default {1, 2}; Tag tag() default @Tag("inner");
    }
    @Retention(RetentionPolicy.RUNTIME) @Repeatable(Tags.class) @interface Tag { String value(); }
    @Retention(RetentionPolicy.RUNTIME) @interface Tags { Tag[] value(); }
    @Retention(RetentionPolicy.RUNTIME) @Target({ElementType.TYPE_USE, ElementType.TYPE_PARAMETER}) @interface Use { int value(); }
    @interface Unseen {}

    @Rich(type = BitSet[].class, numbers = 70000) @Tag("a") @Tag("b") @Unseen
    static class Marked<@Use(1) K extends Comparable<K> & Cloneable, V> extends @Use(2) AbstractMap<K, List<? super V>> {
        @Tag("field") Map<@Use(3) String, @Use(4) int[]> @Use(5) [] table;
        Marked<K, V>.Part<Optional<UUID>[]> part;
        class Part<P> {}
        @Tag("constructor") Marked(@Tag("first") int a, int b) {}
        @Deprecated(since = "1") <E extends Exception> @Use(6) V work(@Tag("x") @Tag("y") K[] keys, List<?> any) throws E, IOException { return null; }
        @Override public Set<Entry<K, List<? super V>>> entrySet() { return Set.of(); }
    }
    abstract static class Heir extends Marked<Date, String> { Heir() { super(0, 0); } }
    record Pair(@Tag("left") int left, @Use(7) String right) {}

    public interface Greeter {
        String greet(String whom, int times) throws IOException;
        long count();
        default String twice(String whom) throws IOException { return greet(whom, 2); }
    }
    interface Quiet { void hush(); }

    static void show(String what, Callable<Object> action) {
        try {
            Object result = action.call();
            System.out.println(what + ": " + (result instanceof Object[] all ? Arrays.deepToString(all) : result));
        } catch (Throwable thrown) {
            System.out.println(what + " threw " + thrown.getClass().getName() + " <- " + thrown.getCause());
        }
    }

    @SuppressWarnings("unchecked")
    static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return (T) Proxy.newProxyInstance(AnnotationsAndGenerics.class.getClassLoader(), new Class<?>[] {type}, handler);
    }

    public static void main(String[] args) throws Exception {
        Rich rich = Heir.class.getAnnotation(Rich.class);
        show("elements", () -> List.of(rich.b(), rich.c(), rich.l(), rich.f(), rich.d(), rich.z(), rich.text().length(), rich.type(), rich.state(), rich.numbers()[0], rich.tag()));
        show("inherited", () -> Heir.class.getAnnotations().length + " " + Heir.class.getDeclaredAnnotations().length + " " + Marked.class.getAnnotations().length);
        show("repeated", () -> Marked.class.getAnnotationsByType(Tag.class));
        show("identity", () -> rich.tag().equals(Rich.class.getMethod("tag").getDefaultValue()) + " " + rich.tag().hashCode() + " " + rich.annotationType());
        show("by reflection", () -> Rich.class.getMethod("l").invoke(rich));
        show("meta", Tag.class::getAnnotations);
        show("the JDK's", Runnable.class::getAnnotations);
        Method work = Marked.class.getDeclaredMethod("work", Comparable[].class, List.class);
        Field table = Marked.class.getDeclaredField("table");
        Constructor<?> constructor = Marked.class.getDeclaredConstructors()[0];
        show("members", () -> new Object[] {table.getAnnotations(), constructor.getAnnotations(), work.getAnnotation(Deprecated.class).since()});
        show("parameters", () -> new Object[] {work.getParameterAnnotations(), constructor.getParameters()[0].getAnnotations()});
        show("components", () -> new Object[] {Pair.class.getRecordComponents()[0].getAnnotations(), Pair.class.getRecordComponents()[1].getAnnotatedType()});
        show("on types", () -> new Object[] {table.getAnnotatedType(), work.getAnnotatedReturnType(), Marked.class.getAnnotatedSuperclass(), Marked.class.getTypeParameters()[0].getAnnotations()});
        show("generic", () -> new Object[] {work.toGenericString(), table.toGenericString(), Marked.class.getDeclaredField("part").getGenericType()});
        show("supertypes", () -> new Object[] {Heir.class.getGenericSuperclass(), Marked.class.getTypeParameters()[0].getBounds(), AbstractMap.class.getGenericInterfaces()});
        show("a type token", () -> ((ParameterizedType) new ThreadLocal<Map<Locale, long[][]>>() {}.getClass().getGenericSuperclass()).getActualTypeArguments());

        Greeter greeter = proxy(Greeter.class, (self, method, given) -> switch (method.getName()) {
            case "greet" -> ((String) given[0]).repeat((Integer) given[1]);
            case "twice" -> InvocationHandler.invokeDefault(self, method, given);
            case "count" -> given == null ? 3L : null;
            default -> method.toString();
        });
        show("a proxy", () -> greeter.twice("hi") + " " + greeter.count() + " " + greeter);
        show("its class", () -> Proxy.isProxyClass(greeter.getClass()) + " " + Proxy.isProxyClass(Proxy.class) + " " + List.of(greeter.getClass().getInterfaces()) + (Proxy.getInvocationHandler(greeter) != null));
        show("a wrong result", greeter::hashCode);
        show("no result", () -> proxy(Greeter.class, (self, method, given) -> null).count());
        Greeter failing = proxy(Greeter.class, (self, method, given) -> { throw new IOException("io"); });
        show("declared", () -> failing.greet("", 0));
        show("undeclared", failing::count);
        List<String> calls = new ArrayList<>();
        List<Integer> target = new ArrayList<>(List.of(3, 1));
        @SuppressWarnings("unchecked") List<Integer> spy = proxy(List.class, (self, method, given) -> { calls.add(method.getName()); return method.invoke(target, given); });
        show("forwarding", () -> { spy.add(2); spy.sort(null); return spy.get(0) + " " + spy + " " + calls; });
        Object both = Proxy.newProxyInstance(Quiet.class.getClassLoader(), new Class<?>[] {Quiet.class, Runnable.class}, (self, method, given) -> calls.add(method.getName()));
        show("two interfaces", () -> { ((Quiet) both).hush(); ((Runnable) both).run(); return calls + " " + (both instanceof Greeter); });
        show("not an interface", () -> proxy(String.class, (self, method, given) -> null));
    }
}
