package java.lang;

import java.io.IOException;
import java.io.InputStream;
import java.lang.annotation.Annotation;
import java.lang.module.ModuleDescriptor;
import java.lang.reflect.AnnotatedElement;
import java.util.Objects;
import rookery.link.Unsupported;
import rookery.vm.Intrinsics;
import rookery.vm.Resources;
import rookery.vm.SystemProperties;

/** A name. The JDK's modules hide their insides from the class path, and nothing from one another. */
public final class Module implements AnnotatedElement {
    private final String name;
    private final Module older;

    private Module(String name, Module older) {
        this.name = name;
        this.older = older;
    }

    /** Null names the class path. Other names are the image's own strings. */
    static Module named(String name) {
        return name == null ? (Module) Intrinsics.blank(Module.class) : name == "java.base" ? Known.BASE : Known.find(name);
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

    public ModuleDescriptor getDescriptor() {
        return isNamed() ? descriptor() : null;
    }

    @Unsupported("the descriptors of modules")
    private static native ModuleDescriptor descriptor();

    public ModuleLayer getLayer() {
        return isNamed() ? ModuleLayer.boot() : null;
    }

    public boolean canRead(Module other) {
        return !isNamed() || other.isNamed();
    }

    public boolean canUse(Class<?> service) {
        return true;
    }

    public boolean isExported(String packageName) {
        boolean isInternal = packageName.startsWith("sun.") || packageName.startsWith("com.sun.")
                || packageName.startsWith("rookery.") || packageName.contains(".internal");
        return !isInternal || isOpen(packageName);
    }

    public boolean isExported(String packageName, Module other) {
        return isExported(packageName) || isOpen(packageName, other) || isListed("rookery.exports", packageName);
    }

    public boolean isOpen(String packageName) {
        Objects.requireNonNull(packageName);
        return !isNamed() || name.equals("jdk.unsupported");
    }

    public boolean isOpen(String packageName, Module other) {
        return isOpen(packageName) || other.isNamed() || isListed("rookery.opens", packageName);
    }

    /** The command line passes {@code --add-opens} and {@code --add-exports} on as properties. */
    private boolean isListed(String option, String packageName) {
        return SystemProperties.get(option + "." + name + "/" + packageName) != null;
    }

    public Module addReads(Module other) {
        Objects.requireNonNull(other);
        return this;
    }

    public Module addUses(Class<?> service) {
        Objects.requireNonNull(service);
        return this;
    }

    public Module addExports(String packageName, Module other) {
        return addOpens(packageName, other);
    }

    public Module addOpens(String packageName, Module other) {
        if (!isOpen(packageName, other)) {
            throw new IllegalCallerException(packageName + " is not open to " + named(null));
        }
        return this;
    }

    public InputStream getResourceAsStream(String resource) throws IOException {
        return Resources.open(resource.startsWith("/") ? resource.substring(1) : resource);
    }

    @Override
    public <A extends Annotation> A getAnnotation(Class<A> type) {
        Objects.requireNonNull(type);
        return null;
    }

    @Override
    public Annotation[] getAnnotations() {
        return new Annotation[0];
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        return new Annotation[0];
    }

    @Override
    public String toString() {
        return isNamed() ? "module ".concat(name) : "unnamed module @".concat(Integer.toHexString(hashCode()));
    }

    private static final class Known {
        static final Module BASE = new Module("java.base", null);
        private static Module newest;

        static synchronized Module find(String name) {
            for (Module module = newest; module != null; module = module.older) {
                if (module.name.equals(name)) {
                    return module;
                }
            }
            return newest = new Module(name, newest);
        }
    }
}
