package java.lang;

import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import rookery.vm.Intrinsics;
import sun.reflect.generics.factory.CoreReflectionFactory;
import sun.reflect.generics.repository.ClassRepository;
import sun.reflect.generics.scope.ClassScope;

/** The parsed signatures of generic classes, and their declarations as text. */
final class ClassGenerics {
    private static final ConcurrentHashMap<Class<?>, ClassRepository> KNOWN = new ConcurrentHashMap<>();

    private ClassGenerics() {}

    /** Null if the class has no signature. */
    static ClassRepository of(Class<?> type) {
        String signature = type.info.signature;
        if (signature == null) {
            return null;
        }
        ClassRepository known = KNOWN.get(type);
        if (known == null) {
            KNOWN.putIfAbsent(type, ClassRepository.make(signature, CoreReflectionFactory.make(type, ClassScope.make(type))));
            known = KNOWN.get(type);
        }
        return known;
    }

    static String declaration(Class<?> type) {
        if (type.isPrimitive()) {
            return type.getName();
        }
        String modifiers = Modifier.toString(type.getModifiers() & Modifier.classModifiers());
        String kind = type.isAnnotation() ? "@interface" : type.isInterface() ? "interface" : type.isEnum() ? "enum"
                : type.isRecord() ? "record" : "class";
        return type.isArray() ? nameOf(type) : (modifiers + sealingOf(type) + " " + kind + " " + nameOf(type)).stripLeading();
    }

    private static String sealingOf(Class<?> type) {
        if (Intrinsics.release() < 25 || Modifier.isFinal(type.getModifiers())) {
            return "";
        }
        boolean hasSealedParent = type.getSuperclass() != null && type.getSuperclass().isSealed();
        for (Class<?> parent : type.interfaces) {
            hasSealedParent |= parent.isSealed();
        }
        return type.isSealed() ? " sealed" : hasSealedParent ? " non-sealed" : "";
    }

    private static String nameOf(Class<?> type) {
        if (type.isArray()) {
            return nameOf(type.getComponentType()).concat("[]");
        }
        StringJoiner variables = new StringJoiner(",", "<", ">").setEmptyValue("");
        for (TypeVariable<?> variable : type.getTypeParameters()) {
            Type[] bounds = variable.getBounds();
            StringJoiner text = new StringJoiner(" & ", variable.getName().concat(" extends "), "");
            for (Type bound : bounds) {
                text.add(bound.getTypeName());
            }
            variables.add(bounds.length == 1 && bounds[0] == Object.class ? variable.getName() : text.toString());
        }
        return type.getName() + variables;
    }
}
