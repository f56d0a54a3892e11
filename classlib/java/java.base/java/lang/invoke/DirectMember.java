package java.lang.invoke;

import java.lang.constant.DirectMethodHandleDesc;
import java.lang.constant.MethodHandleDesc;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Members;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.Optional;
import rookery.link.Hidden;
import rookery.reflect.Calls;
import rookery.reflect.Invoker;
import rookery.reflect.MemberInfo;

/** A member and the way to use it; it makes the handle that does so. Access has been checked. */
@Hidden
final class DirectMember implements MethodHandleInfo {
    private final int kind;
    final Member member;

    DirectMember(int kind, Member member) {
        this.kind = kind;
        this.member = member;
    }

    /** {@code receiver} is null for a static method. */
    MethodHandle caller(Class<?> receiver) {
        MemberInfo info = Members.infoOf((Method) member);
        return caller(receiver, Calls.methodInvoker(getDeclaringClass(), info), info.entry);
    }

    MethodHandle specialCaller(Class<?> receiver) {
        MemberInfo info = Members.infoOf((Method) member);
        return caller(receiver, Calls.specialInvoker(getDeclaringClass(), info), info.specialEntry);
    }

    private MethodHandle caller(Class<?> receiver, Invoker invoker, int entry) {
        Class<?> owner = getDeclaringClass();
        if (receiver == null) {
            return handle(getMethodType(), arguments -> invoker.invoke(entry, null, arguments));
        }
        return handle(getMethodType().insertParameterTypes(0, receiver), arguments ->
                invoker.invoke(entry, owner.cast(Objects.requireNonNull(arguments[0])), Adapter.splice(arguments, 0, 1)));
    }

    MethodHandle maker() {
        Class<?> owner = getDeclaringClass();
        MemberInfo info = Members.infoOf((Constructor<?>) member);
        boolean isAbstract = java.lang.reflect.Modifier.isAbstract(owner.getModifiers());
        Invoker invoker = isAbstract ? null : Calls.constructorInvoker(owner, info);
        return handle(getMethodType().changeReturnType(owner), arguments -> {
            if (isAbstract) {
                throw new InstantiationException(owner.getName());
            }
            Object made = Calls.allocate(owner);
            invoker.invoke(info.entry, made, arguments);
            return made;
        });
    }

    MethodHandle accessor(Class<?> receiver) {
        Field field = Members.opened((Field) member);
        MethodType type = receiver == null ? getMethodType() : getMethodType().insertParameterTypes(0, receiver);
        return handle(type, arguments -> {
            Object holder = receiver == null ? null : Objects.requireNonNull(arguments[0]);
            if (kind <= REF_getStatic) {
                return field.get(holder);
            }
            field.set(holder, arguments[arguments.length - 1]);
            return null;
        });
    }

    private MethodHandle handle(MethodType type, Adapter.Body body) {
        Adapter fixed = new Adapter(type, body, this);
        return member instanceof Executable code && code.isVarArgs() ? new Adapter.Varargs(fixed, type.lastParameterType()) : fixed;
    }

    Optional<MethodHandleDesc> describe() {
        boolean isInterface = getDeclaringClass().isInterface() && kind > REF_putStatic;
        String descriptor = member instanceof Field field ? field.getType().descriptorString() : getMethodType().descriptorString();
        return getDeclaringClass().describeConstable()
                .map(owner -> MethodHandleDesc.of(DirectMethodHandleDesc.Kind.valueOf(kind, isInterface), owner, getName(), descriptor));
    }

    @Override
    public int getReferenceKind() {
        return kind;
    }

    @Override
    public Class<?> getDeclaringClass() {
        return member.getDeclaringClass();
    }

    @Override
    public String getName() {
        return member instanceof Constructor ? "<init>" : member.getName();
    }

    @Override
    public MethodType getMethodType() {
        if (member instanceof Field field) {
            return kind <= REF_getStatic ? MethodType.methodType(field.getType()) : MethodType.methodType(void.class, field.getType());
        }
        Class<?> result = member instanceof Method method ? method.getReturnType() : void.class;
        return MethodType.methodType(result, ((Executable) member).getParameterTypes());
    }

    @Override
    public <T extends Member> T reflectAs(Class<T> expected, MethodHandles.Lookup lookup) {
        try {
            new Finder(lookup).checkAccess(kind, getDeclaringClass(), member);
        } catch (IllegalAccessException e) {
            throw new IllegalArgumentException(e);
        }
        return expected.cast(member);
    }

    @Override
    public int getModifiers() {
        return member.getModifiers();
    }

    @Override
    public String toString() {
        return MethodHandleInfo.toString(kind, getDeclaringClass(), getName(), getMethodType());
    }
}
