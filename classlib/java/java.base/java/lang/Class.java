package java.lang;

import java.io.InputStream;
import java.io.Serializable;
import java.lang.annotation.Annotation;
import java.lang.constant.ClassDesc;
import java.lang.constant.Constable;
import java.lang.invoke.TypeDescriptor;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.GenericDeclaration;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.net.URL;
import java.util.ArrayList;
import java.util.Optional;
import rookery.link.Unsupported;
import rookery.vm.Assertions;
import rookery.vm.Classes;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.Resources;

/** A type, as a read-only object in the image. The builder fills in the fields by name. */
@SuppressWarnings("serial")
public final class Class<T>
        implements Serializable, GenericDeclaration, Type, AnnotatedElement, TypeDescriptor.OfField<Class<?>>, Constable {
    private static final int SYNTHETIC = 0x1000;
    private static final int ANNOTATION = 0x2000;
    private static final int ENUM = 0x4000;

    /** The address of the class record. */
    public int handle;
    /** The code of a static method that initialises the supertypes that JLS 12.4.2 names, then this; or 0. */
    public int initializer;
    /** The code of a static method that returns {@code new T()}; 0 if there is no such constructor. */
    public int factory;
    /** That constructor's access flags; -1 if it is not declared. */
    public int factoryModifiers;
    /** The code of an enum's {@code values()}; else 0. */
    private int enumValues;
    /** The code of a static method that returns the names and values of the folded statics; or 0. */
    public int constants;
    /** The manifest of its jar; or null. */
    byte[] manifest;
    /** What {@link #getModifiers} returns. */
    private int modifiers;

    private String name;
    /** Empty in anonymous classes; unused in arrays. */
    private String simpleName;
    /** Null unless the class is the JDK's. */
    public String moduleName;

    /** Null in interfaces, primitives and {@code Object}. */
    private Class<? super T> superclass;
    private Class<?>[] interfaces;
    private Class<?> componentType;
    /** Null if the image lacks it. */
    public Class<?> arrayType;
    /** Null unless this is a member class. */
    private Class<?> declaringClass;
    /** Null unless this is a member, local or anonymous class. */
    private Class<?> enclosingClass;
    /** Null unless this is sealed. */
    private Class<?>[] permittedSubclasses;

    private boolean primitive;
    /** Whether it is a lambda's class. */
    private boolean hidden;
    /** Whether it is declared as {@code C implements Comparable<C>}. */
    public boolean selfComparable;

    private Class() {}

    /** The builder folds every call. */
    static native Class<?> getPrimitiveClass(String name);

    public static Class<?> forName(String name) throws ClassNotFoundException {
        return forName(name, true, ClassLoader.getSystemClassLoader());
    }

    public static Class<?> forName(String name, boolean initialize, ClassLoader loader) throws ClassNotFoundException {
        Class<?> found = loader == null ? ClassLoader.findInImage(name, true) : loader.findForName(name);
        if (found == null) {
            throw new ClassNotFoundException(name);
        }
        if (initialize) {
            Classes.initialize(found);
        }
        return found;
    }

    public String getName() {
        return name;
    }

    public String getSimpleName() {
        return isArray() ? componentType.getSimpleName().concat("[]") : simpleName;
    }

    @Override
    public String getTypeName() {
        return isArray() ? componentType.getTypeName().concat("[]") : name;
    }

    public String getCanonicalName() {
        if (isArray()) {
            String component = componentType.getCanonicalName();
            return component == null ? null : component.concat("[]");
        }
        if (enclosingClass == null) {
            return hidden ? null : name;
        }
        String outer = declaringClass == null ? null : declaringClass.getCanonicalName();
        return outer == null ? null : outer + "." + simpleName;
    }

    public String getPackageName() {
        if (isArray()) {
            return componentType.getPackageName();
        }
        return primitive ? "java.lang" : name.substring(0, Math.max(0, name.lastIndexOf('.')));
    }

    @Override
    public String descriptorString() {
        if (primitive) {
            return String.valueOf(Classes.tagOf(this));
        }
        return isArray() ? name.replace('.', '/') : "L" + name.replace('.', '/') + ";";
    }

    @Override
    public String toString() {
        return primitive ? name : (isInterface() ? "interface " : "class ").concat(name);
    }

    @Override
    public Optional<ClassDesc> describeConstable() {
        return hidden ? Optional.empty() : Optional.of(ClassDesc.ofDescriptor(descriptorString()));
    }

    public int getModifiers() {
        return modifiers;
    }

    public boolean isInterface() {
        return (modifiers & Modifier.INTERFACE) != 0;
    }

    @Override
    public boolean isArray() {
        return componentType != null;
    }

    @Override
    public boolean isPrimitive() {
        return primitive;
    }

    public boolean isAnnotation() {
        return (modifiers & ANNOTATION) != 0;
    }

    public boolean isSynthetic() {
        return (modifiers & SYNTHETIC) != 0;
    }

    public boolean isEnum() {
        return (modifiers & ENUM) != 0 && superclass == (Object) Enum.class;
    }

    public boolean isRecord() {
        return superclass == (Object) Record.class;
    }

    public boolean isHidden() {
        return hidden;
    }

    public boolean isSealed() {
        return permittedSubclasses != null;
    }

    public boolean isMemberClass() {
        return declaringClass != null;
    }

    public boolean isAnonymousClass() {
        return enclosingClass != null && simpleName.isEmpty();
    }

    public boolean isLocalClass() {
        return enclosingClass != null && declaringClass == null && !simpleName.isEmpty();
    }

    public Class<? super T> getSuperclass() {
        return superclass;
    }

    public Class<?>[] getInterfaces() {
        return interfaces.clone();
    }

    public Class<?>[] getPermittedSubclasses() {
        return permittedSubclasses == null ? null : permittedSubclasses.clone();
    }

    public Class<?> getDeclaringClass() {
        return declaringClass;
    }

    public Class<?> getEnclosingClass() {
        return enclosingClass;
    }

    public Class<?> getNestHost() {
        return enclosingClass == null ? this : enclosingClass.getNestHost();
    }

    public boolean isNestmateOf(Class<?> other) {
        return getNestHost() == other.getNestHost();
    }

    public Class<?> getComponentType() {
        return componentType;
    }

    @Override
    public Class<?> componentType() {
        return componentType;
    }

    @Override
    public Class<?> arrayType() {
        if (arrayType == null) {
            throw this == (Object) void.class
                    ? new IllegalArgumentException()
                    : Failures.unsupported("making an array of " + getTypeName() + ", a type that no code names");
        }
        return arrayType;
    }

    public boolean isInstance(Object object) {
        return object != null && Native.isSubtype(Intrinsics.classOf(object), handle);
    }

    public boolean isAssignableFrom(Class<?> other) {
        return other == this || !(other.primitive || primitive) && Native.isSubtype(other.handle, handle);
    }

    @SuppressWarnings("unchecked")
    public T cast(Object object) {
        if (object != null && !isInstance(object)) {
            throw new ClassCastException("Cannot cast " + object.getClass().name + " to " + name);
        }
        return (T) object;
    }

    @SuppressWarnings("unchecked")
    public <U> Class<? extends U> asSubclass(Class<U> parent) {
        if (!parent.isAssignableFrom(this)) {
            throw new ClassCastException(toString());
        }
        return (Class<? extends U>) this;
    }

    public T[] getEnumConstants() {
        return getEnumConstantsShared();
    }

    @SuppressWarnings("unchecked")
    T[] getEnumConstantsShared() {
        return enumValues == 0 ? null : (T[]) Intrinsics.callForObject(enumValues);
    }

    @Deprecated
    public T newInstance() throws InstantiationException, IllegalAccessException {
        try {
            return getDeclaredConstructor().newInstance();
        } catch (NoSuchMethodException e) {
            throw (InstantiationException) new InstantiationException(name).initCause(e);
        } catch (InvocationTargetException e) {
            throw Failures.<RuntimeException>unchecked(e.getCause());
        }
    }

    public Constructor<T> getDeclaredConstructor(Class<?>... parameters) throws NoSuchMethodException {
        return Constructor.find(this, parameters, 0);
    }

    public Constructor<T> getConstructor(Class<?>... parameters) throws NoSuchMethodException {
        return Constructor.find(this, parameters, Modifier.PUBLIC);
    }

    public Field[] getDeclaredFields() {
        return Field.declaredBy(this);
    }

    public Field getDeclaredField(String name) throws NoSuchFieldException {
        Field field = Field.find(this, name);
        if (field == null) {
            throw new NoSuchFieldException(name);
        }
        return field;
    }

    public Field[] getFields() {
        return addPublicFields(new ArrayList<>()).toArray(new Field[0]);
    }

    public Field getField(String name) throws NoSuchFieldException {
        for (Field field : getFields()) {
            if (name.equals(field.getName())) {
                return field;
            }
        }
        throw new NoSuchFieldException(name);
    }

    private ArrayList<Field> addPublicFields(ArrayList<Field> found) {
        for (Field field : getDeclaredFields()) {
            if (Modifier.isPublic(field.getModifiers()) && !found.contains(field)) {
                found.add(field);
            }
        }
        for (Class<?> parent : interfaces) {
            parent.addPublicFields(found);
        }
        return superclass == null ? found : superclass.addPublicFields(found);
    }

    public ClassLoader getClassLoader() {
        return Classes.moduleOf(this) == null ? ClassLoader.getSystemClassLoader() : null;
    }

    ClassLoader getClassLoader0() {
        return getClassLoader();
    }

    public Module getModule() {
        return Module.named(Classes.moduleOf(this));
    }

    public Package getPackage() {
        return primitive || isArray() ? null : Package.of(this);
    }

    public InputStream getResourceAsStream(String resource) {
        return Resources.open(absolute(resource));
    }

    public URL getResource(String resource) {
        return Resources.locate(absolute(resource));
    }

    private String absolute(String resource) {
        if (resource.startsWith("/")) {
            return resource.substring(1);
        }
        String folder = getPackageName().replace('.', '/');
        return folder.isEmpty() ? resource : folder + "/" + resource;
    }

    public boolean desiredAssertionStatus() {
        return moduleName == null && Assertions.areEnabledFor(getName());
    }

    @Override
    @Unsupported("reflection on generic types")
    public native TypeVariable<Class<T>>[] getTypeParameters();

    @Override
    @Unsupported("reflection on annotations")
    public native <A extends Annotation> A getAnnotation(Class<A> type);

    @Override
    @Unsupported("reflection on annotations")
    public native Annotation[] getAnnotations();

    @Override
    @Unsupported("reflection on annotations")
    public native Annotation[] getDeclaredAnnotations();
}
