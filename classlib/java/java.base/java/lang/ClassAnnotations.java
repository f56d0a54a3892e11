package java.lang;

import java.lang.annotation.Annotation;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import sun.reflect.annotation.AnnotationParser;
import sun.reflect.annotation.AnnotationType;

/** The parsed annotations of a class, which is read-only and cannot keep them. */
final class ClassAnnotations {
    private static final ConcurrentHashMap<Class<?>, ClassAnnotations> KNOWN = new ConcurrentHashMap<>();
    /** What the JDK's parser knows of each annotation interface. */
    static final ConcurrentHashMap<Class<?>, AnnotationType> TYPES = new ConcurrentHashMap<>();

    final Map<Class<? extends Annotation>, Annotation> declared;
    /** The inherited ones first. */
    final Map<Class<? extends Annotation>, Annotation> all = new LinkedHashMap<>();

    private ClassAnnotations(Class<?> type) {
        declared = AnnotationParser.parseAnnotations(type.getRawAnnotations(), type.getConstantPool(), type);
        if (type.getSuperclass() != null) {
            for (Annotation annotation : of(type.getSuperclass()).all.values()) {
                if (AnnotationType.getInstance(annotation.annotationType()).isInherited()) {
                    all.put(annotation.annotationType(), annotation);
                }
            }
        }
        all.putAll(declared);
    }

    static ClassAnnotations of(Class<?> type) {
        ClassAnnotations known = KNOWN.get(type);
        if (known == null) {
            KNOWN.putIfAbsent(type, new ClassAnnotations(type));
            known = KNOWN.get(type);
        }
        return known;
    }
}
