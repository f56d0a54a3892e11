// What the linker writes in place of invokedynamic: lambdas, method references, concatenation and records.
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.*;

public class DynamicGlue {
    interface Marker {}

    interface Wide { double mix(long a, byte b, double c, char d, float e); }

    interface Narrow { String apply(String text); }

    interface General<T> { T apply(T value); }

    interface Bridged extends Narrow, General<String> {}

    record Empty() {}

    record One(short only) {}

    record All(boolean z, byte b, short s, char c, int i, long j, float f, double d, String text, List<Long> list) {}

    static class Base {
        protected String name() { return "base"; }
    }

    static class Derived extends Base {
        @Override protected String name() { return "derived"; }
        Supplier<String> upper() { return super::name; }
        Supplier<String> own() { return this::name; }
    }

    static double sum(double a, double b, double c, double d, double e) { return a + b + c + d + e; }

    static String join(String... parts) { return String.join("+", parts); }

    static Supplier<String> constant() { return () -> "same"; }

    static void attempt(Runnable action) {
        try {
            action.run();
        } catch (RuntimeException e) {
            System.out.println(e.getClass().getName());
        }
    }

    @SuppressWarnings({"unchecked", "rawtypes"})
    static void lambdas(long big, double half, short small) {
        Wide widened = DynamicGlue::sum;
        Wide capturing = (a, b, c, d, e) -> big + a + half * c + small + b + d + e;
        System.out.println(widened.mix(1L << 40, (byte) -3, .25, 'a', 1.5f) + " " + capturing.mix(1, (byte) 2, 3, '4', 5));
        ToLongFunction<Integer> unboxed = Long::reverse;
        ToDoubleFunction<Character> letter = Math::sqrt;
        LongFunction<Object> boxed = Long::signum;
        Supplier<Long> length = () -> big;
        LongSupplier fromObject = length::get;
        ToDoubleFunction<String> fromBox = Integer::valueOf;
        System.out.println(unboxed.applyAsLong(1) + " " + letter.applyAsDouble('d') + " " + boxed.apply(-9) + " "
                + fromObject.getAsLong() + " " + fromBox.applyAsDouble("12"));
        Consumer<Double> dropsWide = Double::doubleToLongBits;
        dropsWide.accept(half);

        Supplier<List<String>> lists = ArrayList::new;
        IntFunction<long[][]> arrays = long[][]::new;
        Function<Short, One> ones = One::new;
        UnaryOperator<int[]> copies = int[]::clone;
        BinaryOperator<String> varargs = DynamicGlue::join;
        System.out.println(lists.get() + " " + arrays.apply(3).length + " " + ones.apply(small) + " "
                + copies.apply(new int[] {7})[0] + " " + varargs.apply("a", "b"));
        System.out.println(new Derived().upper().get() + " " + new Derived().own().get());

        Object marked = (Runnable & Marker & Serializable) () -> {};
        Bridged bridged = text -> text + small;
        System.out.println((marked instanceof Marker) + " " + (marked instanceof Serializable) + " "
                + (bridged instanceof Serializable) + " " + ((Narrow) bridged).apply("n")
                + ((General<String>) bridged).apply("g") + " " + (constant() == constant()));
        Class<?> type = marked.getClass();
        System.out.println(type.isSynthetic() + " " + type.isHidden() + " " + type.getName().startsWith("DynamicGlue$$Lambda$"));

        attempt(() -> ((ToLongFunction) unboxed).applyAsLong("text"));
        attempt(() -> unboxed.applyAsLong(null));
        attempt(() -> ((Function<String, Integer>) String::length).apply(null));
    }

    static void concatenation(short s, byte b, char c, long j, float f, char[] letters, Object nothing) {
        Object nameless = new Object() {
            @Override public String toString() { return null; }
        };
        System.out.println("" + s + b + c + j + f + true + nothing + nameless + (String) nothing);
        System.out.println("s" + s);
        System.out.println(b + "b");
        System.out.println(nothing + "" + nameless);
        System.out.println(("x" + letters).startsWith("x[C@") + " " + ("x" + letters + s).startsWith("x[C@"));
        String text = "\u0001" + s + "\u0002\u0001" + c + "\ud800\u20ac";
        System.out.println(text.chars().boxed().toList());
        String same = "same";
        System.out.println((same + "" == same) + " " + ((same + "").intern() == same));
    }

    static All all(float f, double d) {
        return new All(true, (byte) -1, (short) -2, 'c', 4, 1L << 33, f, d, null, List.of(5L));
    }

    public static void main(String[] args) {
        lambdas(1L << 35, .5, (short) -7);
        concatenation((short) -300, (byte) -128, '\u00e9', Long.MIN_VALUE, 1e10f, new char[] {'a'}, null);
        System.out.println(new Empty() + " " + new Empty().hashCode() + " " + new Empty().equals(new Empty()));
        System.out.println(all(1, 2) + " " + all(1, 2).hashCode());
        System.out.println(all(Float.NaN, Double.NaN).equals(all(Float.NaN, Double.NaN)) + " "
                + all(0, 0).equals(all(-0f, 0)) + " " + all(0, 0).equals(all(0, -0.0)) + " " + all(0, 0).equals(null)
                + " " + new One((short) 1).equals(new Empty()));
    }
}
