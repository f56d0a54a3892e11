package java.lang.invoke;

import java.lang.reflect.Array;
import java.util.Objects;
import rookery.link.Hidden;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.vm.Arrays;

/** The JDK checks the arguments of each method; what it would then generate is an {@link Adapter}. */
@Hidden
@Patch(value = "java/lang/invoke/MethodHandle", dropInitializer = true)
final class MethodHandlePatch {
    @Shadow private final MethodType type;
    @Shadow MethodHandle asTypeCache;

    MethodHandlePatch(MethodType type, LambdaForm form) {
        this.type = Objects.requireNonNull(type);
    }

    @Shadow
    private native MethodType asSpreaderChecks(Class<?> arrayType, int position, int length);

    @Shadow
    native boolean asCollectorChecks(Class<?> arrayType, int position, int length);

    public Object invokeWithArguments(Object... arguments) throws Throwable {
        Object[] given = arguments == null ? new Object[0] : Adapter.slice(arguments, 0, arguments.length);
        return Adapter.bodyOf(((MethodHandle) (Object) this).asType(MethodType.genericMethodType(given.length))).apply(given);
    }

    public MethodHandle bindTo(Object receiver) {
        type.leadingReferenceParameter();
        return MethodHandles.insertArguments((MethodHandle) (Object) this, 0, new Object[] {receiver});
    }

    public MethodHandle asSpreader(int position, Class<?> arrayType, int length) {
        MethodType spread = asSpreaderChecks(arrayType, position, length);
        Adapter.Body target = Adapter.bodyOf(((MethodHandle) (Object) this).asType(spread));
        return new Adapter(spread.replaceParameterTypes(position, position + length, arrayType), arguments -> {
            Object array = arguments[position];
            if (array == null && length > 0) {
                throw new NullPointerException("null array reference");
            }
            if (array != null && Array.getLength(array) != length) {
                throw new IllegalArgumentException("array is not of length " + length);
            }
            Object[] elements = new Object[length];
            for (int i = 0; i < length; i++) {
                elements[i] = Array.get(array, i);
            }
            return target.apply(Adapter.splice(arguments, position, 1, elements));
        });
    }

    public MethodHandle asCollector(int position, Class<?> arrayType, int length) {
        asCollectorChecks(arrayType, position, length);
        Adapter.Body target = Adapter.bodyOf((MethodHandle) (Object) this);
        return new Adapter(type.asCollectorType(arrayType, position, length), arguments -> {
            Object array = Arrays.create(arrayType, length);
            for (int i = 0; i < length; i++) {
                Array.set(array, i, arguments[position + i]);
            }
            return target.apply(Adapter.splice(arguments, position, length, new Object[] {array}));
        });
    }

    public java.util.Optional<java.lang.constant.MethodHandleDesc> describeConstable() {
        DirectMember member = ((Adapter) (Object) this).member;
        return member == null ? java.util.Optional.empty() : member.describe();
    }
}
