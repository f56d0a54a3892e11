package java.lang.invoke;

import static java.lang.invoke.MethodHandleInfo.REF_getField;
import static java.lang.invoke.MethodHandleInfo.REF_getStatic;
import static java.lang.invoke.MethodHandleInfo.REF_invokeSpecial;
import static java.lang.invoke.MethodHandleInfo.REF_invokeStatic;
import static java.lang.invoke.MethodHandleInfo.REF_invokeVirtual;
import static java.lang.invoke.MethodHandleInfo.REF_putField;
import static java.lang.invoke.MethodHandleInfo.REF_putStatic;

import java.lang.invoke.MethodHandles.Lookup;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import rookery.link.Added;
import rookery.link.Getter;
import rookery.link.Patch;
import rookery.link.Shadow;
import rookery.link.Unsupported;
import rookery.reflect.FieldRows;
import rookery.vm.Arrays;
import rookery.vm.Failures;

/** The modes are the JDK's business. Members are found by a {@link Finder}. */
@Patch(value = "java/lang/invoke/MethodHandles$Lookup", dropInitializer = true)
final class LookupPatch {
    @Shadow
    LookupPatch(Class<?> lookupClass, Class<?> previous, int modes) {}

    @Getter("PUBLIC_LOOKUP")
    static Lookup publicLookup() {
        return Shared.PUBLIC;
    }

    @Added
    private Finder finder() {
        return new Finder((Lookup) (Object) this);
    }

    public MethodHandle findStatic(Class<?> named, String name, MethodType type) throws NoSuchMethodException, IllegalAccessException {
        return finder().method(REF_invokeStatic, named, name, type);
    }

    public MethodHandle findVirtual(Class<?> named, String name, MethodType type) throws NoSuchMethodException, IllegalAccessException {
        if (named == MethodHandle.class && (name.equals("invoke") || name.equals("invokeExact"))) {
            return name.equals("invoke") ? MethodHandles.invoker(type) : MethodHandles.exactInvoker(type);
        }
        if (named.isArray() && name.equals("clone") && type == MethodType.methodType(Object.class)) {
            return new Adapter(type.insertParameterTypes(0, named), arguments -> Arrays.copy(arguments[0]));
        }
        return finder().method(REF_invokeVirtual, named, name, type);
    }

    public MethodHandle findSpecial(Class<?> named, String name, MethodType type, Class<?> caller)
            throws NoSuchMethodException, IllegalAccessException {
        return finder().special(named, finder().resolve(REF_invokeSpecial, named, name, type), caller);
    }

    public MethodHandle findConstructor(Class<?> named, MethodType type) throws NoSuchMethodException, IllegalAccessException {
        return finder().constructor(named, type);
    }

    public MethodHandle bind(Object receiver, String name, MethodType type) throws NoSuchMethodException, IllegalAccessException {
        MethodHandle unbound = finder().method(REF_invokeVirtual, receiver.getClass(), name, type);
        return unbound.bindTo(receiver).withVarargs(unbound.isVarargsCollector());
    }

    public MethodHandle findGetter(Class<?> named, String name, Class<?> type) throws NoSuchFieldException, IllegalAccessException {
        return finder().field(REF_getField, named, name, type);
    }

    public MethodHandle findSetter(Class<?> named, String name, Class<?> type) throws NoSuchFieldException, IllegalAccessException {
        return finder().field(REF_putField, named, name, type);
    }

    public MethodHandle findStaticGetter(Class<?> named, String name, Class<?> type) throws NoSuchFieldException, IllegalAccessException {
        return finder().field(REF_getStatic, named, name, type);
    }

    public MethodHandle findStaticSetter(Class<?> named, String name, Class<?> type) throws NoSuchFieldException, IllegalAccessException {
        return finder().field(REF_putStatic, named, name, type);
    }

    public MethodHandle unreflect(Method method) throws IllegalAccessException {
        return finder().caller(Modifier.isStatic(method.getModifiers()) ? REF_invokeStatic : REF_invokeVirtual, method.getDeclaringClass(), method);
    }

    public MethodHandle unreflectSpecial(Method method, Class<?> caller) throws IllegalAccessException {
        if (Modifier.isStatic(method.getModifiers())) {
            throw new IllegalAccessException("no such method: " + method);
        }
        return finder().special(method.getDeclaringClass(), method, caller);
    }

    public MethodHandle unreflectConstructor(Constructor<?> constructor) throws IllegalAccessException {
        return finder().maker(constructor);
    }

    private MethodHandle unreflectField(Field field, boolean writes) throws IllegalAccessException {
        int kind = Modifier.isStatic(field.getModifiers()) ? writes ? REF_putStatic : REF_getStatic : writes ? REF_putField : REF_getField;
        return finder().accessor(kind, field.getDeclaringClass(), field, true);
    }

    public VarHandle findVarHandle(Class<?> named, String name, Class<?> type) throws NoSuchFieldException, IllegalAccessException {
        return variable(REF_getField, named, name, type);
    }

    public VarHandle findStaticVarHandle(Class<?> named, String name, Class<?> type) throws NoSuchFieldException, IllegalAccessException {
        return variable(REF_getStatic, named, name, type);
    }

    public VarHandle unreflectVarHandle(Field field) throws NoSuchFieldException, IllegalAccessException {
        int kind = Modifier.isStatic(field.getModifiers()) ? REF_getStatic : REF_getField;
        return variable(kind, field.getDeclaringClass(), field.getName(), field.getType());
    }

    /** Needs no {@code Field}, so that it works on every class. */
    @Added
    private VarHandle variable(int kind, Class<?> named, String name, Class<?> type) throws NoSuchFieldException, IllegalAccessException {
        Class<?> owner = named;
        int row = FieldRows.find(owner, name);
        while ((row == 0 || !FieldRows.hasType(row, type)) && (owner = owner.getSuperclass()) != null) {
            row = FieldRows.find(owner, name);
        }
        Finder.checkField(kind, named, name, type, owner == null ? -1 : FieldRows.modifiers(row));
        if (!finder().allows(named, owner, FieldRows.modifiers(row))) {
            throw finder().denial(FieldRows.modifiers(row), Finder.text(kind, owner, name, type));
        }
        return new FieldHandle(named, owner, row, type);
    }

    public MethodHandleInfo revealDirect(MethodHandle target) {
        DirectMember direct = cracked(target);
        direct.reflectAs(java.lang.reflect.Member.class, (Lookup) (Object) this);
        return direct;
    }

    @Added
    static DirectMember cracked(MethodHandle target) {
        DirectMember member = ((Adapter) target).member;
        if (member == null) {
            throw new IllegalArgumentException("not a direct method handle");
        }
        return member;
    }

    @Unsupported(Failures.DEFINING_CLASSES)
    public native Class<?> defineClass(byte[] bytes);

    @Unsupported(Failures.DEFINING_CLASSES)
    public native Lookup defineHiddenClass(byte[] bytes, boolean initialize, Lookup.ClassOption... options);

    @Unsupported(Failures.DEFINING_CLASSES)
    public native Lookup defineHiddenClassWithClassData(byte[] bytes, Object data, boolean initialize, Lookup.ClassOption... options);

    private static final class Shared {
        static final Lookup PUBLIC = (Lookup) (Object) new LookupPatch(Object.class, null, Lookup.UNCONDITIONAL);
    }
}
