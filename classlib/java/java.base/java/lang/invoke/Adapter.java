package java.lang.invoke;

import rookery.link.Hidden;
import rookery.link.Unsupported;

/**
 * Every method handle: a type, and a function on boxed arguments. Each primitive travels in its own box, and the
 * result of {@code void} is null. No function changes the array that it is given.
 */
@Hidden
class Adapter extends MethodHandle {
    interface Body {
        Object apply(Object[] arguments) throws Throwable;
    }

    final Body body;
    /** What a lookup found; null in any other handle. */
    final DirectMember member;

    Adapter(MethodType type, Body body) {
        this(type, body, null);
    }

    Adapter(MethodType type, Body body, DirectMember member) {
        super(type, null);
        this.body = body;
        this.member = member;
    }

    static Body bodyOf(MethodHandle handle) {
        return ((Adapter) handle).body;
    }

    /** The arguments with {@code count} of them, from {@code start} on, exchanged for others. */
    static Object[] splice(Object[] arguments, int start, int count, Object... others) {
        Object[] result = new Object[arguments.length - count + others.length];
        System.arraycopy(arguments, 0, result, 0, start);
        System.arraycopy(others, 0, result, start, others.length);
        System.arraycopy(arguments, start + count, result, start + others.length, arguments.length - start - count);
        return result;
    }

    static Object[] slice(Object[] arguments, int start, int count) {
        Object[] result = new Object[count];
        System.arraycopy(arguments, start, result, 0, count);
        return result;
    }

    @Override
    final MethodHandle copyWith(MethodType type, LambdaForm form) {
        return new Adapter(type, body);
    }

    @Override
    @Unsupported("the JDK's own forms of method handles")
    final native BoundMethodHandle rebind();

    /** Collects trailing arguments whenever it is adapted to a type that needs that. */
    @Hidden
    static final class Varargs extends Adapter {
        private final Adapter fixed;
        private final Class<?> arrayType;

        Varargs(Adapter fixed, Class<?> arrayType) {
            super(fixed.type(), fixed.body, fixed.member);
            this.fixed = fixed;
            this.arrayType = arrayType;
        }

        @Override
        public boolean isVarargsCollector() {
            return true;
        }

        @Override
        public MethodHandle asFixedArity() {
            return fixed;
        }

        @Override
        public MethodHandle asVarargsCollector(Class<?> type) {
            return type == arrayType ? this : fixed.asVarargsCollector(type);
        }

        @Override
        public MethodHandle withVarargs(boolean makeVarargs) {
            return makeVarargs ? this : fixed;
        }

        @Override
        MethodHandle asTypeUncached(MethodType wanted) {
            int last = type().parameterCount() - 1;
            if (wanted.parameterCount() == last + 1 && type().parameterType(last).isAssignableFrom(wanted.parameterType(last))) {
                return cache(fixed.asType(wanted));
            }
            if (wanted.parameterCount() < last) {
                throw new WrongMethodTypeException("cannot build collector");
            }
            return cache(fixed.asCollector(arrayType, wanted.parameterCount() - last).asType(wanted));
        }

        private MethodHandle cache(MethodHandle adapted) {
            return ((MethodHandlePatch) (Object) this).asTypeCache = adapted;
        }
    }
}
