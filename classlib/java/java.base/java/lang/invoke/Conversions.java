package java.lang.invoke;

import rookery.link.Hidden;
import rookery.vm.Classes;
import rookery.vm.Widening;

/** The conversions of {@code asType}, which are strict, and of {@code explicitCastArguments}. */
@Hidden
final class Conversions {
    private Conversions() {}

    static MethodHandle adapt(MethodHandle target, MethodType outer, boolean isStrict) {
        MethodType inner = target.type();
        Adapter.Body body = Adapter.bodyOf(target);
        return inner == outer ? target : new Adapter(outer, new Adapter.Body() {
            @Hidden
            @Override
            public Object apply(Object[] arguments) throws Throwable {
                Object[] converted = new Object[arguments.length];
                for (int i = 0; i < converted.length; i++) {
                    converted[i] = convert(arguments[i], outer.parameterType(i), inner.parameterType(i), isStrict);
                }
                return convert(body.apply(converted), inner.returnType(), outer.returnType(), isStrict);
            }
        });
    }

    static Object convert(Object value, Class<?> from, Class<?> to, boolean isStrict) {
        if (from == to || to == Object.class) {
            return value;
        }
        if (!to.isPrimitive()) {
            return !isStrict && to.isInterface() ? value : to.cast(value);
        }
        if (to == void.class || from == void.class || value == null && !isStrict) {
            return zero(to);
        }
        char tag = Classes.tagOf(to);
        boolean isBox = value.getClass() == Boolean.class || value instanceof Character || Widening.fits(value, 'D');
        if (isStrict ? !Widening.fits(value, tag) : !isBox && !(value instanceof Number)) {
            String wrapper = zero(to).getClass().getName();
            throw new ClassCastException(isBox || value instanceof Number ? "Cannot cast " + value.getClass().getName() + " to " + wrapper
                    : "class " + value.getClass().getName() + " cannot be cast to class java.lang.Number");
        }
        return cast(value instanceof Boolean truth ? (Number) (truth ? 1 : 0)
                : value instanceof Character letter ? (Number) (int) letter : (Number) value, tag);
    }

    static Object zero(Class<?> type) {
        return type.isPrimitive() && type != void.class ? cast(0, Classes.tagOf(type)) : null;
    }

    private static Object cast(Number number, char tag) {
        return switch (tag) {
            case 'Z' -> (number.byteValue() & 1) != 0;
            case 'B' -> number.byteValue();
            case 'C' -> (char) number.intValue();
            case 'S' -> number.shortValue();
            case 'I' -> number.intValue();
            case 'J' -> number.longValue();
            case 'F' -> number.floatValue();
            default -> number.doubleValue();
        };
    }
}
