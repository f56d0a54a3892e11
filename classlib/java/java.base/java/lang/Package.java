package java.lang;

import java.util.Hashtable;
import java.util.Map;

/** A package is only a name here: manifests are not kept. */
public class Package {
    private static final Map<String, Package> KNOWN = new Hashtable<>();

    private final String name;

    private Package(String name) {
        this.name = name;
    }

    static Package named(String name) {
        return KNOWN.computeIfAbsent(name, Package::new);
    }

    public String getName() {
        return name;
    }

    public String getImplementationTitle() {
        return null;
    }

    public String getImplementationVersion() {
        return null;
    }

    public String getSpecificationVersion() {
        return null;
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }

    @Override
    public boolean equals(Object other) {
        return this == other;
    }

    @Override
    public String toString() {
        return "package ".concat(name);
    }
}
