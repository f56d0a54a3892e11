package java.lang.invoke;

import static java.lang.invoke.Adapter.bodyOf;
import static java.lang.invoke.Adapter.slice;
import static java.lang.invoke.Adapter.splice;

import java.lang.invoke.Adapter.Body;
import java.util.List;
import java.util.Objects;
import rookery.link.Added;
import rookery.link.Before;
import rookery.link.Hidden;
import rookery.link.Optional;
import rookery.link.Patch;
import rookery.link.Shadow;
import sun.invoke.util.Wrapper;

/** The combinators that rearrange arguments and results. The checks are the JDK's. */
@Hidden
@Patch("java/lang/invoke/MethodHandles")
final class Combinators {
    private Combinators() {}

    @Shadow
    static native boolean permuteArgumentChecks(int[] order, MethodType outer, MethodType inner);

    @Shadow
    private static native Class<?>[] insertArgumentsChecks(MethodHandle target, int count, int position);

    @Shadow
    @Before(21)
    private static native int dropArgumentChecks(MethodType type, int position, List<Class<?>> dropped);

    @Shadow
    private static native void filterArgumentsCheckArity(MethodHandle target, int position, MethodHandle[] filters);

    @Shadow
    private static native void filterArgumentChecks(MethodHandle target, int position, MethodHandle filter);

    @Shadow
    private static native MethodType collectArgumentsChecks(MethodHandle target, int position, MethodHandle filter);

    @Shadow
    private static native void filterReturnValueChecks(MethodType target, MethodType filter);

    @Shadow
    private static native Class<?> foldArgumentChecks(int position, MethodType target, MethodType combiner);

    public static MethodHandle identity(Class<?> type) {
        return new Adapter(MethodType.methodType(type, type), arguments -> arguments[0]);
    }

    @Before(25)
    private static MethodHandle zero(Wrapper wrapper, Class<?> type) {
        return zero(type);
    }

    public static MethodHandle zero(Class<?> type) {
        Object zero = Conversions.zero(Objects.requireNonNull(type));
        return new Adapter(MethodType.methodType(type), arguments -> zero);
    }

    public static MethodHandle permuteArguments(MethodHandle target, MethodType type, int... reorder) {
        int[] order = reorder.clone();
        permuteArgumentChecks(order, type, target.type());
        Body body = bodyOf(target);
        return new Adapter(type, arguments -> {
            Object[] permuted = new Object[order.length];
            for (int i = 0; i < order.length; i++) {
                permuted[i] = arguments[order[i]];
            }
            return body.apply(permuted);
        });
    }

    public static MethodHandle insertArguments(MethodHandle target, int position, Object... values) {
        Class<?>[] types = insertArgumentsChecks(target, values.length, position);
        if (values.length == 0) {
            return target.asFixedArity();
        }
        Object[] bound = new Object[values.length];
        for (int i = 0; i < bound.length; i++) {
            bound[i] = Conversions.convert(values[i], Object.class, types[position + i], true);
        }
        Body body = bodyOf(target);
        return new Adapter(target.type().dropParameterTypes(position, position + bound.length),
                arguments -> body.apply(splice(arguments, position, 0, bound)));
    }

    @Before(21)
    private static MethodHandle dropArguments0(MethodHandle target, int position, List<Class<?>> types) {
        dropArgumentChecks(target.type(), position, types);
        return drop(target, position, types);
    }

    @Added
    static MethodHandle drop(MethodHandle target, int position, List<Class<?>> types) {
        int count = types.size();
        MethodType type = target.type().insertParameterTypes(position, types);
        Body body = bodyOf(target);
        return count == 0 ? target : new Adapter(type, arguments -> body.apply(splice(arguments, position, count)));
    }

    @Optional
    public static MethodHandle dropReturn(MethodHandle target) {
        return target.asType(target.type().changeReturnType(void.class));
    }

    public static MethodHandle filterArguments(MethodHandle target, int position, MethodHandle... filters) {
        filterArgumentsCheckArity(target, position, filters);
        // The outermost runs first, and filters run from left to right.
        for (int i = filters.length - 1; i >= 0; i--) {
            target = filters[i] == null ? target : filterArgument(target, position + i, filters[i]);
        }
        return target;
    }

    static MethodHandle filterArgument(MethodHandle target, int position, MethodHandle filter) {
        filterArgumentChecks(target, position, filter);
        return collectArguments(target, position, filter);
    }

    public static MethodHandle collectArguments(MethodHandle target, int position, MethodHandle filter) {
        MethodType type = collectArgumentsChecks(target, position, filter);
        return combine(type, target, position, filter, filter.type().parameterCount());
    }

    public static MethodHandle foldArguments(MethodHandle target, int position, MethodHandle combiner) {
        boolean isVoid = foldArgumentChecks(position, target.type(), combiner.type()) == void.class;
        return combine(isVoid ? target.type() : target.type().dropParameterTypes(position, position + 1), target, position, combiner, 0);
    }

    /** Puts the result of {@code first}, if it has one, in the place of so many of its arguments. */
    @Added
    private static MethodHandle combine(MethodType type, MethodHandle target, int position, MethodHandle first, int consumed) {
        Body before = bodyOf(first);
        Body after = bodyOf(target);
        int count = first.type().parameterCount();
        boolean isVoid = first.type().returnType() == void.class;
        return new Adapter(type, arguments -> {
            Object result = before.apply(slice(arguments, position, count));
            return after.apply(splice(arguments, position, consumed, isVoid ? new Object[0] : new Object[] {result}));
        });
    }

    public static MethodHandle filterReturnValue(MethodHandle target, MethodHandle filter) {
        filterReturnValueChecks(target.type(), filter.type());
        MethodType type = target.type().changeReturnType(filter.type().returnType());
        return combine(type, filter, 0, target, target.type().parameterCount());
    }

    public static MethodHandle exactInvoker(MethodType type) {
        return new Adapter(type.invokerType(),
                arguments -> bodyOf(Sites.exactly((MethodHandle) arguments[0], type)).apply(splice(arguments, 0, 1)));
    }

    public static MethodHandle invoker(MethodType type) {
        return new Adapter(type.invokerType(),
                arguments -> bodyOf(((MethodHandle) arguments[0]).asType(type)).apply(splice(arguments, 0, 1)));
    }

    public static MethodHandle spreadInvoker(MethodType type, int leading) {
        if (leading < 0 || leading > type.parameterCount()) {
            throw new IllegalArgumentException("bad argument count: " + leading);
        }
        return invoker(type).asSpreader(Object[].class, type.parameterCount() - leading);
    }

    public static MethodHandle varHandleExactInvoker(VarHandle.AccessMode mode, MethodType type) {
        Objects.requireNonNull(mode);
        return new Adapter(type.insertParameterTypes(0, VarHandle.class), arguments ->
                bodyOf(Sites.exactly(((VarHandle) arguments[0]).toMethodHandle(mode), type)).apply(splice(arguments, 0, 1)));
    }

    public static MethodHandle varHandleInvoker(VarHandle.AccessMode mode, MethodType type) {
        Objects.requireNonNull(mode);
        return new Adapter(type.insertParameterTypes(0, VarHandle.class),
                arguments -> bodyOf(((VarHandle) arguments[0]).toMethodHandle(mode).asType(type)).apply(splice(arguments, 0, 1)));
    }
}
