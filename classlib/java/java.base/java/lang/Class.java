package java.lang;

import java.io.InputStream;
import java.io.Serializable;
import java.lang.annotation.Annotation;
import java.lang.constant.ClassDesc;
import java.lang.constant.Constable;
import java.lang.invoke.TypeDescriptor;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericDeclaration;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Members;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.net.URL;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import jdk.internal.access.SharedSecrets;
import jdk.internal.reflect.AnnotationConstants;
import jdk.internal.reflect.ConstantPool;
import rookery.reflect.ClassInfo;
import rookery.reflect.LeftOut;
import rookery.vm.Assertions;
import rookery.vm.Classes;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.Native;
import rookery.vm.Resources;
import sun.reflect.annotation.AnnotationParser;
import sun.reflect.annotation.AnnotationSupport;
import sun.reflect.annotation.AnnotationType;
import sun.reflect.annotation.TypeAnnotationParser;
import sun.reflect.generics.repository.ClassRepository;

/** A type, as a read-only object in the image. The builder fills in the fields by name. */
@SuppressWarnings({"exports", "serial"})
public final class Class<T>
        implements Serializable, GenericDeclaration, Type, AnnotatedElement, TypeDescriptor.OfField<Class<?>>, Constable {
    private static final long serialVersionUID = 3206093459760846163L;
    private static final int SYNTHETIC = 0x1000;
    private static final int ANNOTATION = 0x2000;
    private static final int ENUM = 0x4000;
    private static final int MAX_DIMENSIONS = 255;

    /** The address of the class record. */
    public int handle;
    /** The code of a static method that initialises the supertypes that JLS 12.4.2 names, then this; or 0. */
    public int initializer;
    /** The code of an enum's {@code values()}; else 0. */
    private int enumValues;
    /** What reflection knows of it. */
    public ClassInfo info;
    /** The manifest of its jar; or null. */
    byte[] manifest;
    /** What {@link #getModifiers} returns. */
    private int modifiers;

    private String name;
    /** The JDK compares these by identity. */
    private String packageName;
    /** Empty in anonymous classes; unused in arrays. */
    private String simpleName;
    /** Null unless the class is the JDK's. */
    public String moduleName;

    /** Null in interfaces, primitives and {@code Object}. */
    private Class<? super T> superclass;
    public Class<?>[] interfaces;
    private Class<?> componentType;
    /** Null if the image lacks it. */
    public Class<?> arrayType;
    /** Null unless this is a member class. */
    private Class<?> declaringClass;
    /** Null unless this is a member, local or anonymous class. */
    private Class<?> enclosingClass;
    /** Null if that is this class. */
    private Class<?> nestHost;
    /** Null unless this is sealed. */
    private Class<?>[] permittedSubclasses;

    private boolean primitive;
    /** Whether the builder wrote it, and whether it is a lambda's class. */
    public boolean generated;
    private boolean hidden;
    /** Whether the image has the code that its instances need, and the code that initialises it. */
    public boolean instantiable;
    private boolean initializable;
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
            boolean isArray = name.startsWith("[") && name.endsWith(";");
            throw new ClassNotFoundException(isArray ? name.substring(name.indexOf('L') + 1, name.length() - 1) : name);
        }
        if (initialize) {
            if (!found.initializable) {
                throw LeftOut.part(found, "the static initialiser of ".concat(name));
            }
            Classes.initialize(found);
        }
        return found;
    }

    public static Class<?> forName(Module module, String name) {
        try {
            Class<?> found = ClassLoader.findInImage(name, module.isNamed());
            return found != null && !found.isArray() && found.getModule() == module ? found : null;
        } catch (ClassNotFoundException leftOut) {
            throw new UnsupportedOperationException(leftOut.getMessage());
        }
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
        return packageName;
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
        return nestHost == null ? this : nestHost;
    }

    public Class<?>[] getNestMembers() {
        Class<?> host = getNestHost();
        return ClassInfo.kept(host, host.info.nestMembers).clone();
    }

    public Class<?>[] getDeclaredClasses() {
        return ClassInfo.kept(this, info.memberClasses).clone();
    }

    public Class<?>[] getClasses() {
        ArrayList<Class<?>> found = new ArrayList<>();
        for (Class<?> type = this; type != null; type = type.superclass) {
            for (Class<?> member : type.getDeclaredClasses()) {
                if (Modifier.isPublic(member.modifiers)) {
                    found.add(member);
                }
            }
        }
        return found.toArray(new Class<?>[0]);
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
            if (this != (Object) void.class && name.lastIndexOf('[') != MAX_DIMENSIONS - 1) {
                throw LeftOut.arrayOf(this);
            }
            throw Intrinsics.release() < 21 ? new IllegalArgumentException() : new UnsupportedOperationException(new IllegalArgumentException());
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
        if (enumValues == 0 && isEnum()) {
            throw LeftOut.part(this, "the list of constants of ".concat(name));
        }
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

    public Constructor<?>[] getDeclaredConstructors() {
        return ClassMembers.of(this).constructorsWith(0);
    }

    public Constructor<?>[] getConstructors() {
        return ClassMembers.of(this).constructorsWith(Modifier.PUBLIC);
    }

    public Constructor<T> getDeclaredConstructor(Class<?>... parameters) throws NoSuchMethodException {
        return findConstructor(parameters, 0);
    }

    public Constructor<T> getConstructor(Class<?>... parameters) throws NoSuchMethodException {
        return findConstructor(parameters, Modifier.PUBLIC);
    }

    @SuppressWarnings("unchecked")
    private Constructor<T> findConstructor(Class<?>[] parameters, int required) throws NoSuchMethodException {
        for (Constructor<?> root : ClassMembers.of(this).constructors()) {
            if ((root.getModifiers() & required) == required && Arrays.equals(Members.infoOf(root).parameters, orNone(parameters))) {
                return (Constructor<T>) Members.copy(root);
            }
        }
        throw noSuchMethod("<init>", parameters);
    }

    public Method[] getDeclaredMethods() {
        return ClassMembers.copies(ClassMembers.of(this).methods());
    }

    public Method[] getMethods() {
        return ClassMembers.copies(ClassMembers.of(this).publicMethods());
    }

    public Method getDeclaredMethod(String name, Class<?>... parameters) throws NoSuchMethodException {
        Method root = ClassMembers.of(this).findDeclared(Objects.requireNonNull(name), orNone(parameters));
        if (root == null) {
            throw noSuchMethod(name, parameters);
        }
        return Members.copy(root);
    }

    public Method getMethod(String name, Class<?>... parameters) throws NoSuchMethodException {
        PublicMethods.MethodList found = ClassMembers.of(this).findPublic(Objects.requireNonNull(name), orNone(parameters), true);
        if (found == null) {
            throw noSuchMethod(name, parameters);
        }
        return Members.copy(found.getMostSpecific());
    }

    List<Method> getDeclaredPublicMethods(String name, Class<?>... parameters) {
        Method root = ClassMembers.of(this).findDeclared(name, parameters);
        return root != null && Modifier.isPublic(root.getModifiers()) ? List.of(Members.copy(root)) : List.of();
    }

    /** For proxies. */
    public Method sharedMethod(int slot) {
        return ClassMembers.of(this).sharedMethods()[slot];
    }

    private static Class<?>[] orNone(Class<?>[] parameters) {
        return parameters == null ? new Class<?>[0] : parameters;
    }

    private NoSuchMethodException noSuchMethod(String method, Class<?>[] parameters) {
        StringBuilder text = new StringBuilder(name).append('.').append(method).append('(');
        for (int i = 0; parameters != null && i < parameters.length; i++) {
            text.append(i == 0 ? "" : ",").append(parameters[i] == null ? "null" : parameters[i].name);
        }
        return new NoSuchMethodException(text.append(')').toString());
    }

    public Method getEnclosingMethod() {
        String method = info.enclosingName;
        return method == null || method.startsWith("<") ? null : (Method) enclosing(enclosingClass.getDeclaredMethods());
    }

    public Constructor<?> getEnclosingConstructor() {
        return "<init>".equals(info.enclosingName) ? (Constructor<?>) enclosing(enclosingClass.getDeclaredConstructors()) : null;
    }

    private Executable enclosing(Executable[] candidates) {
        for (Executable candidate : candidates) {
            StringBuilder descriptor = new StringBuilder("(");
            for (Class<?> parameter : candidate.getParameterTypes()) {
                descriptor.append(parameter.descriptorString());
            }
            descriptor.append(')').append(candidate instanceof Method method ? method.getReturnType().descriptorString() : "V");
            if (info.enclosingDescriptor.contentEquals(descriptor)
                    && (candidate instanceof Constructor || candidate.getName().equals(info.enclosingName))) {
                return candidate;
            }
        }
        throw new InternalError("Enclosing method not found");
    }

    public Field[] getDeclaredFields() {
        return ClassMembers.copies(ClassMembers.of(this).fields());
    }

    public Field[] getFields() {
        return ClassMembers.copies(publicFields());
    }

    public Field getDeclaredField(String name) throws NoSuchFieldException {
        return findField(ClassMembers.of(this).fields(), Objects.requireNonNull(name));
    }

    public Field getField(String name) throws NoSuchFieldException {
        return findField(publicFields(), Objects.requireNonNull(name));
    }

    private Field[] publicFields() {
        return ClassMembers.of(this).addPublicFields(new ArrayList<>()).toArray(new Field[0]);
    }

    private static Field findField(Field[] roots, String name) throws NoSuchFieldException {
        for (Field root : roots) {
            if (name.equals(root.getName())) {
                return Members.copy(root);
            }
        }
        throw new NoSuchFieldException(name);
    }

    public RecordComponent[] getRecordComponents() {
        return isRecord() ? Members.components(this) : null;
    }

    public ProtectionDomain getProtectionDomain() {
        return protectionDomain();
    }

    ProtectionDomain protectionDomain() {
        return ClassLoader.domainOf(this);
    }

    public Object[] getSigners() {
        return null;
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

    public String toGenericString() {
        return ClassGenerics.declaration(this);
    }

    @Override
    @SuppressWarnings("unchecked")
    public TypeVariable<Class<T>>[] getTypeParameters() {
        ClassRepository generics = ClassGenerics.of(this);
        return (TypeVariable<Class<T>>[]) (generics == null ? new TypeVariable<?>[0] : generics.getTypeParameters());
    }

    public Type getGenericSuperclass() {
        ClassRepository generics = ClassGenerics.of(this);
        return generics == null || isInterface() ? superclass : generics.getSuperclass();
    }

    public Type[] getGenericInterfaces() {
        ClassRepository generics = ClassGenerics.of(this);
        return generics == null ? getInterfaces() : generics.getSuperInterfaces();
    }

    @Override
    public <A extends Annotation> A getAnnotation(Class<A> type) {
        return type.cast(ClassAnnotations.of(this).all.get(type));
    }

    @Override
    public boolean isAnnotationPresent(Class<? extends Annotation> type) {
        return getAnnotation(type) != null;
    }

    @Override
    public Annotation[] getAnnotations() {
        return AnnotationParser.toArray(ClassAnnotations.of(this).all);
    }

    @Override
    public <A extends Annotation> A[] getAnnotationsByType(Class<A> type) {
        return AnnotationSupport.getAssociatedAnnotations(getDeclaredAnnotationMap(), this, Objects.requireNonNull(type));
    }

    @Override
    public <A extends Annotation> A getDeclaredAnnotation(Class<A> type) {
        return type.cast(getDeclaredAnnotationMap().get(type));
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        return AnnotationParser.toArray(getDeclaredAnnotationMap());
    }

    @Override
    public <A extends Annotation> A[] getDeclaredAnnotationsByType(Class<A> type) {
        return AnnotationSupport.getDirectlyAndIndirectlyPresent(getDeclaredAnnotationMap(), Objects.requireNonNull(type));
    }

    public AnnotatedType getAnnotatedSuperclass() {
        return superclass == null || isArray() ? null
                : TypeAnnotationParser.buildAnnotatedSuperclass(getRawTypeAnnotations(), getConstantPool(), this);
    }

    public AnnotatedType[] getAnnotatedInterfaces() {
        return TypeAnnotationParser.buildAnnotatedInterfaces(getRawTypeAnnotations(), getConstantPool(), this);
    }

    // What the JDK's parser of annotations asks of a class.

    Map<Class<? extends Annotation>, Annotation> getDeclaredAnnotationMap() {
        return ClassAnnotations.of(this).declared;
    }

    byte[] getRawAnnotations() {
        return info.annotations;
    }

    byte[] getRawTypeAnnotations() {
        return info.typeAnnotations;
    }

    static byte[] getExecutableTypeAnnotationBytes(Executable executable) {
        return SharedSecrets.getJavaLangReflectAccess().getExecutableTypeAnnotationBytes(executable);
    }

    ConstantPool getConstantPool() {
        return new AnnotationConstants(info);
    }

    AnnotationType getAnnotationType() {
        return ClassAnnotations.TYPES.get(this);
    }

    boolean casAnnotationType(AnnotationType expected, AnnotationType type) {
        return expected == null ? ClassAnnotations.TYPES.putIfAbsent(this, type) == null
                : ClassAnnotations.TYPES.replace(this, expected, type);
    }
}
