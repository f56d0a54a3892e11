package java.lang.invoke;

import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;
import rookery.reflect.FieldRows;
import rookery.reflect.LeftOut;
import rookery.vm.Abi;
import rookery.vm.Classes;
import rookery.vm.Native;

/** A static or instance field. */
final class FieldHandle extends Variables {
    private final Class<?> receiver;
    private final Class<?> owner;
    /** The address of its row in the owner's table of fields. */
    private final int row;

    FieldHandle(Class<?> receiver, Class<?> owner, int row, Class<?> type) {
        super(type);
        this.receiver = receiver;
        this.owner = owner;
        this.row = row;
        if (FieldRows.offset(row) == 0) {
            throw LeftOut.part(owner, "the place of a static of ".concat(owner.getName()));
        }
    }

    private boolean isStatic() {
        return Modifier.isStatic(FieldRows.modifiers(row));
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
        return reads || !Modifier.isFinal(FieldRows.modifiers(row)) && super.supports(operation);
    }

    @Override
    Object holder(int operation, Object[] arguments) {
        if (!isStatic()) {
            return receiver.cast(Objects.requireNonNull(arguments[0]));
        }
        Classes.initialize(owner);
        return Native.staticsOf(owner.handle);
    }

    @Override
    long offset(int operation, Object[] arguments) {
        return FieldRows.offset(row);
    }
}
