package java.lang;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Members;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.concurrent.ConcurrentHashMap;

/** The members of a class, made at first need. They are the roots that share caches: users get copies. */
final class ClassMembers {
    /** A class is read-only, so it cannot point to them. */
    private static final ConcurrentHashMap<Class<?>, ClassMembers> KNOWN = new ConcurrentHashMap<>();

    private final Class<?> type;
    private volatile Field[] fields;
    private volatile Method[] methods;
    private volatile Method[] publicMethods;
    private volatile Method[] sharedMethods;
    private volatile Constructor<?>[] constructors;

    private ClassMembers(Class<?> type) {
        this.type = type;
    }

    static ClassMembers of(Class<?> type) {
        ClassMembers known = KNOWN.get(type);
        if (known == null) {
            KNOWN.putIfAbsent(type, new ClassMembers(type));
            known = KNOWN.get(type);
        }
        return known;
    }

    Field[] fields() {
        Field[] known = fields;
        return known != null ? known : (fields = Members.fields(type));
    }

    Method[] methods() {
        Method[] known = methods;
        return known != null ? known : (methods = Members.methods(type));
    }

    Constructor<?>[] constructors() {
        Constructor<?>[] known = constructors;
        return known != null ? known : (constructors = Members.constructors(type));
    }

    /** The copies that every proxy hands to its handler. */
    Method[] sharedMethods() {
        Method[] known = sharedMethods;
        return known != null ? known : (sharedMethods = copies(methods()));
    }

    ArrayList<Field> addPublicFields(ArrayList<Field> found) {
        for (Field field : fields()) {
            if (Modifier.isPublic(field.getModifiers()) && !found.contains(field)) {
                found.add(field);
            }
        }
        for (Class<?> parent : type.interfaces) {
            of(parent).addPublicFields(found);
        }
        return type.getSuperclass() == null ? found : of(type.getSuperclass()).addPublicFields(found);
    }

    Method[] publicMethods() {
        Method[] known = publicMethods;
        if (known != null) {
            return known;
        }
        PublicMethods all = new PublicMethods();
        for (Method method : methods()) {
            if (Modifier.isPublic(method.getModifiers())) {
                all.merge(method);
            }
        }
        if (type.getSuperclass() != null) {
            for (Method method : of(type.getSuperclass()).publicMethods()) {
                all.merge(method);
            }
        }
        for (Class<?> parent : type.interfaces) {
            for (Method method : of(parent).publicMethods()) {
                if (!Modifier.isStatic(method.getModifiers())) {
                    all.merge(method);
                }
            }
        }
        return publicMethods = all.toArray();
    }

    /** Looks at the supertypes only if the class declares no public method of this name and these parameters. */
    PublicMethods.MethodList findPublic(String name, Class<?>[] parameters, boolean takesStatics) {
        ArrayList<Method> named = new ArrayList<>();
        for (Method method : methods()) {
            if (Modifier.isPublic(method.getModifiers()) && method.getName().equals(name)) {
                named.add(method);
            }
        }
        PublicMethods.MethodList found = PublicMethods.MethodList.filter(named.toArray(new Method[0]), name, parameters, takesStatics);
        if (found != null) {
            return found;
        }
        if (type.getSuperclass() != null) {
            found = of(type.getSuperclass()).findPublic(name, parameters, takesStatics);
        }
        for (Class<?> parent : type.interfaces) {
            found = PublicMethods.MethodList.merge(found, of(parent).findPublic(name, parameters, false));
        }
        return found;
    }

    /** Of those that differ only in their results, the one with the narrowest. Null if there is none. */
    Method findDeclared(String name, Class<?>[] parameters) {
        Method best = null;
        for (Method method : methods()) {
            if (name.equals(method.getName()) && Arrays.equals(Members.infoOf(method).parameters, parameters)
                    && (best == null || best.getReturnType().isAssignableFrom(method.getReturnType()))) {
                best = method;
            }
        }
        return best;
    }

    static Method[] copies(Method[] roots) {
        Method[] copies = new Method[roots.length];
        for (int i = 0; i < roots.length; i++) {
            copies[i] = Members.copy(roots[i]);
        }
        return copies;
    }

    static Field[] copies(Field[] roots) {
        Field[] copies = new Field[roots.length];
        for (int i = 0; i < roots.length; i++) {
            copies[i] = Members.copy(roots[i]);
        }
        return copies;
    }

    /** Copies of the constructors that have all of {@code modifiers}. */
    Constructor<?>[] constructorsWith(int modifiers) {
        ArrayList<Constructor<?>> found = new ArrayList<>();
        for (Constructor<?> constructor : constructors()) {
            if ((constructor.getModifiers() & modifiers) == modifiers) {
                found.add(Members.copy(constructor));
            }
        }
        return found.toArray(new Constructor<?>[0]);
    }
}
