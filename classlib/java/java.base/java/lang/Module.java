package java.lang;

import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import rookery.vm.Resources;

/** A module is only a name here: everything is open to everything. */
public final class Module {
    private final String name;

    private Module(String name) {
        this.name = name;
    }

    /** Null names the class path. */
    static Module named(String name) {
        return Known.MODULES.computeIfAbsent(name, Module::new);
    }

    public String getName() {
        return name;
    }

    public boolean isNamed() {
        return name != null;
    }

    public ClassLoader getClassLoader() {
        return isNamed() ? null : ClassLoader.getSystemClassLoader();
    }

    public boolean canRead(Module other) {
        return true;
    }

    public boolean isExported(String packageName) {
        return true;
    }

    public boolean isOpen(String packageName) {
        return true;
    }

    public InputStream getResourceAsStream(String resource) throws IOException {
        return Resources.open(resource.startsWith("/") ? resource.substring(1) : resource);
    }

    @Override
    public String toString() {
        return isNamed() ? "module ".concat(name) : "unnamed module @".concat(Integer.toHexString(hashCode()));
    }

    private static final class Known {
        static final Map<String, Module> MODULES = Collections.synchronizedMap(new HashMap<>());
    }
}
