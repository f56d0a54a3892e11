package java.lang;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.Hashtable;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.Manifest;
import rookery.vm.Classes;
import rookery.vm.Intrinsics;

/** A name, and what the manifest of its jar says about it. */
public class Package implements AnnotatedElement {
    private static final Map<String, Package> KNOWN = new Hashtable<>();

    /** Null in one that a loader has defined, which can have no classes. */
    final Class<?> member;
    private final String name;
    private final Map<String, String> given;

    private Package(Class<?> member) {
        this.member = member;
        name = member.getPackageName();
        given = null;
    }

    /** Takes its attributes by their names in a manifest. */
    Package(String name, Map<String, String> given) {
        member = null;
        this.name = name;
        this.given = given;
    }

    static Package of(Class<?> member) {
        return KNOWN.computeIfAbsent(member.getPackageName(), name -> new Package(member));
    }

    @Deprecated
    public static Package getPackage(String name) {
        for (Class<?> type : Intrinsics.classes()) {
            if (!type.isArray() && !type.isPrimitive() && type.getPackageName().equals(name)) {
                return of(type);
            }
        }
        return null;
    }

    public static Package[] getPackages() {
        Set<Package> found = new LinkedHashSet<>();
        for (Class<?> type : Intrinsics.classes()) {
            if (!type.isArray() && !type.isPrimitive() && !type.generated) {
                found.add(of(type));
            }
        }
        return found.toArray(new Package[0]);
    }

    /** The builder keeps each {@code package-info} once it reaches this. */
    private Class<?> annotated() {
        Class<?> found = Classes.named(getName().concat(".package-info"));
        return found != null ? found : Object.class;
    }

    @Override
    public <A extends Annotation> A getAnnotation(Class<A> type) {
        return annotated().getAnnotation(type);
    }

    @Override
    public Annotation[] getAnnotations() {
        return annotated().getAnnotations();
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        return annotated().getDeclaredAnnotations();
    }

    public String getName() {
        return name;
    }

    /** The package's own section comes before the main one. */
    private String attribute(String name) {
        if (member == null || member.manifest == null) {
            return given == null ? null : given.get(name);
        }
        try {
            Manifest manifest = new Manifest(new ByteArrayInputStream(member.manifest));
            Attributes section = manifest.getAttributes(getName().replace('.', '/').concat("/"));
            String own = section == null ? null : section.getValue(name);
            return own != null ? own : manifest.getMainAttributes().getValue(name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String getSpecificationTitle() {
        return attribute("Specification-Title");
    }

    public String getSpecificationVersion() {
        return attribute("Specification-Version");
    }

    public String getSpecificationVendor() {
        return attribute("Specification-Vendor");
    }

    public String getImplementationTitle() {
        return attribute("Implementation-Title");
    }

    public String getImplementationVersion() {
        return attribute("Implementation-Version");
    }

    public String getImplementationVendor() {
        return attribute("Implementation-Vendor");
    }

    public boolean isSealed() {
        return member != null && member.moduleName != null || "true".equalsIgnoreCase(attribute("Sealed"));
    }

    public boolean isCompatibleWith(String desired) {
        String version = getSpecificationVersion();
        if (version == null || version.isEmpty()) {
            throw new NumberFormatException("Empty version string");
        }
        String[] has = version.split("\\.", -1);
        String[] needs = desired.split("\\.", -1);
        int order = 0;
        for (int i = 0; i < Math.max(has.length, needs.length); i++) {
            int here = Integer.compare(numberAt(has, i), numberAt(needs, i));
            order = order == 0 ? here : order;
        }
        return order >= 0;
    }

    private static int numberAt(String[] parts, int index) {
        return index < parts.length ? Integer.parseUnsignedInt(parts[index]) : 0;
    }

    @Override
    public int hashCode() {
        return getName().hashCode();
    }

    @Override
    public boolean equals(Object other) {
        return this == other;
    }

    @Override
    public String toString() {
        String title = getSpecificationTitle();
        String version = getSpecificationVersion();
        return "package " + getName() + (title == null || title.isEmpty() ? "" : ", " + title)
                + (version == null || version.isEmpty() ? "" : ", version " + version);
    }
}
