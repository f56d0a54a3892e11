package java.lang.invoke;

import static java.lang.invoke.Adapter.bodyOf;
import static java.lang.invoke.Adapter.splice;
import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.Adapter.Body;
import java.lang.reflect.Array;
import java.util.Iterator;
import java.util.List;
import rookery.link.Added;
import rookery.link.Hidden;
import rookery.link.Patch;
import rookery.link.Unsupported;

/** The combinators that branch, loop and catch. {@code MethodHandles} has checked and aligned their types. */
@Hidden
@Patch("java/lang/invoke/MethodHandleImpl")
@Unsupported("the JDK's own forms of method handles")
final class ControlFlow {
    private ControlFlow() {}

    static MethodHandle makePairwiseConvert(MethodHandle target, MethodType type, boolean isStrict) {
        return Conversions.adapt(target, type, isStrict);
    }

    static MethodHandle makeVarargsCollector(MethodHandle target, Class<?> arrayType) {
        MethodType type = target.type().changeParameterType(target.type().parameterCount() - 1, arrayType);
        return new Adapter.Varargs((Adapter) target.asFixedArity().asType(type), arrayType);
    }

    static MethodHandle makeArrayElementAccessor(Class<?> arrayType, MethodHandleImpl.ArrayAccess access) {
        Class<?> element = ElementHandle.componentOf(arrayType);
        if (access == MethodHandleImpl.ArrayAccess.LENGTH) {
            return new Adapter(methodType(int.class, arrayType), arguments -> Array.getLength(arguments[0]));
        }
        if (access == MethodHandleImpl.ArrayAccess.GET) {
            return new Adapter(methodType(element, arrayType, int.class), arguments -> Array.get(arguments[0], (Integer) arguments[1]));
        }
        return new Adapter(methodType(void.class, arrayType, int.class, element), arguments -> {
            if (arguments[0] instanceof Object[] references) {
                references[(Integer) arguments[1]] = arguments[2];
            } else {
                Array.set(arguments[0], (Integer) arguments[1], arguments[2]);
            }
            return null;
        });
    }

    static MethodHandle makeGuardWithTest(MethodHandle test, MethodHandle target, MethodHandle fallback) {
        return new Adapter(target.type(),
                arguments -> bodyOf((Boolean) bodyOf(test).apply(arguments) ? target : fallback).apply(arguments));
    }

    static MethodHandle makeTableSwitch(MethodType type, MethodHandle fallback, MethodHandle[] cases) {
        return new Adapter(type, arguments -> {
            int index = (Integer) arguments[0];
            return bodyOf(index >= 0 && index < cases.length ? cases[index] : fallback).apply(arguments);
        });
    }

    static MethodHandle throwException(MethodType type) {
        return new Adapter(type, arguments -> {
            throw (Throwable) arguments[0];
        });
    }

    static MethodHandle makeGuardWithCatch(MethodHandle target, Class<? extends Throwable> caught, MethodHandle handler) {
        return new Adapter(target.type(), arguments -> {
            try {
                return bodyOf(target).apply(arguments);
            } catch (Throwable thrown) {
                if (!caught.isInstance(thrown)) {
                    throw thrown;
                }
                return bodyOf(handler).apply(splice(arguments, 0, 0, thrown));
            }
        });
    }

    /** Later releases pass an array, and then this is added. */
    @Added
    static MethodHandle makeTryFinally(MethodHandle target, MethodHandle cleanup, Class<?> result, List<Class<?>> parameters) {
        Body last = bodyOf(cleanup.asType(cleanup.type().changeParameterType(0, Throwable.class)));
        return new Adapter(methodType(result, parameters), arguments -> {
            Object value = Conversions.zero(result);
            Throwable thrown = null;
            try {
                value = bodyOf(target).apply(arguments);
            } catch (Throwable e) {
                thrown = e;
            }
            value = last.apply(splice(arguments, 0, 0, result == void.class ? new Object[] {thrown} : new Object[] {thrown, value}));
            if (thrown != null) {
                throw thrown;
            }
            return value;
        });
    }

    static MethodHandle makeLoop(Class<?> result, List<Class<?>> parameters, List<MethodHandle> starts,
            List<MethodHandle> steps, List<MethodHandle> tests, List<MethodHandle> ends) {
        return new Adapter(methodType(result, parameters), arguments -> {
            // The loop's variables come before its arguments.
            Object[] state = arguments;
            for (MethodHandle start : starts) {
                Object value = bodyOf(start).apply(arguments);
                state = hasResult(start) ? splice(state, state.length - arguments.length, 0, new Object[] {value}) : state;
            }
            while (true) {
                for (int clause = 0, variable = 0; clause < steps.size(); clause++) {
                    Object value = bodyOf(steps.get(clause)).apply(state);
                    if (hasResult(starts.get(clause))) {
                        state[variable++] = value;
                    }
                    if (!(Boolean) bodyOf(tests.get(clause)).apply(state)) {
                        return bodyOf(ends.get(clause)).apply(state);
                    }
                }
            }
        });
    }

    @Added
    private static boolean hasResult(MethodHandle handle) {
        return handle.type().returnType() != void.class;
    }

    /** The parts of counted and iterated loops, and of {@code arrayConstructor}. */
    static MethodHandle getConstantHandle(int which) {
        return switch (which) {
            case MethodHandleImpl.MH_countedLoopPred ->
                new Adapter(methodType(boolean.class, int.class, int.class), arguments -> (Integer) arguments[1] < (Integer) arguments[0]);
            case MethodHandleImpl.MH_countedLoopStep ->
                new Adapter(methodType(int.class, int.class, int.class), arguments -> (Integer) arguments[1] + 1);
            case MethodHandleImpl.MH_initIterator ->
                new Adapter(methodType(Iterator.class, Iterable.class), arguments -> ((Iterable<?>) arguments[0]).iterator());
            case MethodHandleImpl.MH_iteratePred ->
                new Adapter(methodType(boolean.class, Iterator.class), arguments -> ((Iterator<?>) arguments[0]).hasNext());
            case MethodHandleImpl.MH_iterateNext ->
                new Adapter(methodType(Object.class, Iterator.class), arguments -> ((Iterator<?>) arguments[0]).next());
            case MethodHandleImpl.MH_Array_newInstance -> new Adapter(methodType(Object.class, Class.class, int.class),
                    arguments -> Array.newInstance((Class<?>) arguments[0], (Integer) arguments[1]));
            default -> throw new InternalError();
        };
    }
}
