package java.lang.invoke;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;
import rookery.vm.Abi;

/** A static or instance field. */
final class FieldHandle extends Variables {
    private final Class<?> receiver;
    private final Field field;

    FieldHandle(Class<?> receiver, Field field, Class<?> type) {
        super(type);
        this.receiver = receiver;
        this.field = field;
    }

    private boolean isStatic() {
        return Modifier.isStatic(field.getModifiers());
    }

    @Override
    public List<Class<?>> coordinateTypes() {
        return isStatic() ? List.of() : List.of(receiver);
    }

    @Override
    int coordinateCount() {
        return isStatic() ? 0 : 1;
    }

    @Override
    boolean supports(int operation) {
        boolean reads = operation == Abi.PLAIN_LOAD || operation == Abi.LOAD;
        return reads || !Modifier.isFinal(field.getModifiers()) && super.supports(operation);
    }

    @Override
    Object holder(int operation, Object[] arguments) {
        return isStatic() ? field.statics() : receiver.cast(Objects.requireNonNull(arguments[0]));
    }

    @Override
    long offset(int operation, Object[] arguments) {
        return field.offset();
    }
}
