// Lookups, the ways to call a method handle, and each combinator.
// board: host
import static java.lang.invoke.MethodHandles.*;
import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.*;
import java.util.*;
import java.util.function.IntBinaryOperator;

public class MethodHandleUses extends Parent {
    interface Action { Object run() throws Throwable; }

    static int total;
    long size = 4;
    final int fixed = 1;

    MethodHandleUses() {}
    MethodHandleUses(long size) { this.size = size; }
    static int subtract(int a, int b) { return a - b; }
    static boolean less(int a, int b) { return a < b; }
    static String join(String first, Object... rest) { return first + Arrays.toString(rest); }
    static String recover(RuntimeException e, int a) { return e.getMessage() + a; }
    static int cleanUp(Throwable thrown, int result) { total++; return result * 2; }
    static String append(String text, Object next) { return text + next; }
    @Override String who() { return "child"; }

    static void show(String what, Action action) {
        try {
            System.out.println(what + ": " + action.run());
        } catch (Throwable thrown) {
            String message = thrown instanceof NullPointerException ? "" : String.valueOf(thrown.getMessage()).replaceAll("@\\w+", "");
            System.out.println(what + " threw " + thrown.getClass().getName() + " " + message);
        }
    }

    public static void main(String[] args) throws Throwable {
        Lookup lookup = lookup();
        Class<?> self = MethodHandleUses.class;
        MethodHandle subtract = lookup.findStatic(self, "subtract", methodType(int.class, int.class, int.class));
        MethodHandle less = lookup.findStatic(self, "less", methodType(boolean.class, int.class, int.class));
        MethodHandle join = lookup.findStatic(self, "join", methodType(String.class, String.class, Object[].class));
        MethodHandle length = publicLookup().findVirtual(CharSequence.class, "length", methodType(int.class));
        MethodHandle text = lookup.findStatic(String.class, "valueOf", methodType(String.class, int.class));
        show("exact", () -> (int) subtract.invokeExact(5, 3) + " " + subtract);
        show("inexact", () -> (long) subtract.invokeExact(5, 3));
        show("converted", () -> (double) subtract.invoke((byte) 5, Character.valueOf('a')));
        show("unconvertible", () -> subtract.invoke(5L, 3));
        show("a wrong box", () -> subtract.invokeWithArguments(5L, 3));
        show("a null box", () -> subtract.invokeWithArguments(null, 3));
        show("a wrong reference", () -> length.invoke((Object) 1));
        show("varargs", () -> join.invoke("a", 1, 2.0) + " " + join.invoke("b") + " " + join.invokeWithArguments(List.of("c", "d")) + " " + join.asFixedArity().isVarargsCollector());
        show("virtual and special", () -> lookup.findVirtual(Parent.class, "who", methodType(String.class)).invoke(new MethodHandleUses()) + " "
                + lookup.findSpecial(Parent.class, "who", methodType(String.class), self).invoke(new MethodHandleUses()));
        MethodHandleUses made = (MethodHandleUses) lookup.findConstructor(self, methodType(void.class, long.class)).invoke(9);
        show("fields", () -> {
            lookup.findStaticSetter(self, "total", int.class).invoke(2);
            lookup.findSetter(self, "size", long.class).invoke(made, made.size + 1);
            return lookup.findGetter(self, "size", long.class).invoke(made) + " " + lookup.unreflectGetter(self.getDeclaredField("total")).invoke();
        });
        show("a final field", () -> lookup.findSetter(self, "fixed", int.class));
        show("no method", () -> lookup.findStatic(self, "subtract", methodType(int.class)));
        show("not static", () -> lookup.findStatic(self, "who", methodType(String.class)));
        show("no field", () -> lookup.findGetter(self, "size", int.class));
        show("private", () -> lookup.findStatic(Parent.class, "secret", methodType(int.class)));
        show("a private lookup", () -> privateLookupIn(Parent.class, lookup).findStatic(Parent.class, "secret", methodType(int.class)).invoke());
        show("modes", () -> lookup + " " + lookup.in(Parent.class) + " " + publicLookup() + " " + lookup.dropLookupMode(Lookup.PRIVATE).lookupModes());
        show("revealed", () -> lookup.revealDirect(length) + " " + reflectAs(java.lang.reflect.Method.class, subtract));
        show("bound", () -> lookup.bind("text", "length", methodType(int.class)).invoke() + " " + length.bindTo("ab").invoke() + " " + insertArguments(subtract, 1, 'a').invoke(100));
        show("permuted", () -> permuteArguments(subtract, methodType(int.class, int.class, String.class, int.class), 2, 0).invoke(1, "", 10));
        show("dropped", () -> dropArguments(subtract, 1, String.class).invoke(3, "", 1) + " " + dropReturn(subtract).type());
        show("filtered", () -> filterReturnValue(filterArguments(subtract, 0, length, length), text).invoke("abc", "a"));
        show("misfiltered", () -> filterArguments(subtract, 0, text));
        show("collected and folded", () -> collectArguments(subtract, 1, subtract).invoke(10, 5, 1) + " " + foldArguments(subtract, identity(int.class)).invoke(4));
        show("spread", () -> subtract.asSpreader(int[].class, 2).invoke(new int[] {7, 2}) + " " + spreadInvoker(subtract.type(), 1).invoke(subtract, 1, new Object[] {2}));
        show("misspread", () -> subtract.asSpreader(int[].class, 2).invoke(new int[1]));
        show("constants", () -> constant(long.class, 3).invoke() + " " + zero(char.class).type() + " " + empty(methodType(boolean.class, int.class)).invoke(1) + " " + constant(String.class, null).invoke());
        show("casts", () -> explicitCastArguments(subtract, methodType(boolean.class, double.class, Object.class)).invoke(3.9, null));
        show("arrays", () -> {
            Object array = arrayConstructor(short[].class).invoke(2);
            arrayElementSetter(short[].class).invoke(array, 1, (short) 5);
            return arrayElementGetter(short[].class).invoke(array, 1) + " " + arrayLength(short[].class).invoke(array);
        });
        show("guarded", () -> guardWithTest(less, dropArguments(constant(int.class, 0), 0, int.class, int.class), subtract).invoke(1, 2));
        MethodHandle thrower = dropArguments(throwException(String.class, IllegalStateException.class).bindTo(new IllegalStateException("e")), 0, int.class);
        show("caught", () -> catchException(thrower, RuntimeException.class, lookup.findStatic(self, "recover", methodType(String.class, RuntimeException.class, int.class))).invoke(1));
        show("finally", () -> tryFinally(subtract, lookup.findStatic(self, "cleanUp", methodType(int.class, Throwable.class, int.class))).invoke(5, 1) + " " + total);
        show("switch", () -> tableSwitch(text, dropArguments(constant(String.class, "none"), 0, int.class)).invoke(0));
        show("counted", () -> countedLoop(constant(int.class, 5), constant(int.class, 100), subtract).invoke());
        show("while", () -> whileLoop(constant(int.class, 20), insertArguments(less, 0, 3), insertArguments(subtract, 1, 4)).invoke());
        show("iterated", () -> iteratedLoop(null, constant(String.class, ">"), lookup.findStatic(self, "append", methodType(String.class, String.class, Object.class))).invoke(List.of(1, 2)));
        show("invokers", () -> exactInvoker(subtract.type()).invoke(subtract, 2, 1) + " " + invoker(MethodType.genericMethodType(1)).invoke(text, 4));
        show("call sites", () -> {
            MutableCallSite site = new MutableCallSite(subtract);
            MethodHandle dynamic = site.dynamicInvoker();
            site.setTarget(permuteArguments(subtract, subtract.type(), 1, 0));
            SwitchPoint point = new SwitchPoint();
            MethodHandle guarded = point.guardWithTest(dynamic, subtract);
            Object before = guarded.invoke(1, 2);
            SwitchPoint.invalidateAll(new SwitchPoint[] {point});
            return before + " " + guarded.invoke(1, 2) + " " + new VolatileCallSite(text).dynamicInvoker().invoke(1);
        });
        VarHandle size = lookup.findVarHandle(self, "size", long.class);
        show("variables", () -> size.toMethodHandle(VarHandle.AccessMode.GET_AND_ADD).invoke(made, 1) + " " + size.accessModeType(VarHandle.AccessMode.COMPARE_AND_SET));
        show("as an interface", () -> MethodHandleProxies.asInterfaceInstance(IntBinaryOperator.class, subtract).applyAsInt(9, 1));
        show("types", () -> MethodType.fromMethodDescriptorString("(I[Ljava/lang/String;)V", null).wrap() + " " + subtract.describeConstable().get());
    }
}

class Parent {
    String who() { return "parent"; }
    private static int secret() { return 42; }
}
