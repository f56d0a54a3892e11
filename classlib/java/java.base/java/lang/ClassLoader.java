package java.lang;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.ByteBuffer;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.Hashtable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import rookery.link.Inline;
import rookery.link.Unsupported;
import rookery.reflect.LeftOut;
import rookery.vm.Assertions;
import rookery.vm.Classes;
import rookery.vm.Failures;
import rookery.vm.Intrinsics;
import rookery.vm.Resources;

/** Loaders delegate as usual, in the end to the image. None can define a class. */
public abstract class ClassLoader {
    private final String name;
    private final ClassLoader parent;
    /** What {@code definePackage} has made. It is null in the image's own loaders. */
    private final Map<String, Package> packages = Intrinsics.reaches("java/lang/ClassLoader", "definePackage") ? new Hashtable<>() : null;

    protected ClassLoader() {
        this(getSystemClassLoader());
    }

    protected ClassLoader(ClassLoader parent) {
        this(null, parent);
    }

    protected ClassLoader(String name, ClassLoader parent) {
        if (name != null && name.isEmpty()) {
            throw new IllegalArgumentException("name must be non-empty or null");
        }
        this.name = name;
        this.parent = parent;
    }

    @Inline
    public static ClassLoader getSystemClassLoader() {
        return (ClassLoader) Intrinsics.blank(Application.class);
    }

    public static ClassLoader getPlatformClassLoader() {
        return (ClassLoader) Intrinsics.blank(Platform.class);
    }

    protected static boolean registerAsParallelCapable() {
        return true;
    }

    public String getName() {
        return this instanceof Application ? "app" : this instanceof Platform ? "platform" : name;
    }

    public final ClassLoader getParent() {
        return this instanceof Application ? getPlatformClassLoader() : parent;
    }

    /** Null if there is none, or if it is the class path's and only the JDK's will do. */
    static Class<?> findInImage(String name, boolean onlyJdk) throws ClassNotFoundException {
        Class<?> found = Classes.named(name);
        if (found == null) {
            LeftOut.checkClass(name, onlyJdk);
        }
        return found == null || found.isPrimitive() || found.isHidden() || onlyJdk && Classes.moduleOf(found) == null ? null : found;
    }

    /** Unlike {@code loadClass}, {@code Class.forName} finds arrays. */
    final Class<?> findForName(String name) throws ClassNotFoundException {
        return name.startsWith("[") ? findInImage(name, false) : loadClass(name);
    }

    public Class<?> loadClass(String name) throws ClassNotFoundException {
        return loadClass(name, false);
    }

    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (parent == null) {
            Class<?> found = findInImage(name, !(this instanceof Application));
            return found != null && !found.isArray() ? found : findClass(name);
        }
        try {
            return parent.loadClass(name, false);
        } catch (ClassNotFoundException absent) {
            return findClass(name);
        }
    }

    protected final Class<?> findLoadedClass(String name) {
        Class<?> found = this instanceof Application ? Classes.named(name) : null;
        return found != null && found.getClassLoader() == this ? found : null;
    }

    protected final Class<?> findSystemClass(String name) throws ClassNotFoundException {
        return getSystemClassLoader().loadClass(name);
    }

    protected Object getClassLoadingLock(String name) {
        return this;
    }

    protected final void resolveClass(Class<?> type) {
        Objects.requireNonNull(type);
    }

    public final boolean isRegisteredAsParallelCapable() {
        return this instanceof Application || this instanceof Platform;
    }

    public final Module getUnnamedModule() {
        return Module.named(null);
    }

    @SuppressWarnings("deprecation")
    public final Package getDefinedPackage(String name) {
        if (packages != null) {
            return packages.get(name);
        }
        Package found = Package.getPackage(Objects.requireNonNull(name));
        return found != null && found.member.getClassLoader() == this ? found : null;
    }

    protected Package definePackage(String name, String specTitle, String specVersion, String specVendor, String title,
            String version, String vendor, URL sealBase) {
        Map<String, String> attributes = new HashMap<>();
        attributes.put("Specification-Title", specTitle);
        attributes.put("Specification-Version", specVersion);
        attributes.put("Specification-Vendor", specVendor);
        attributes.put("Implementation-Title", title);
        attributes.put("Implementation-Version", version);
        attributes.put("Implementation-Vendor", vendor);
        attributes.put("Sealed", String.valueOf(sealBase != null));
        Package made = new Package(name, attributes);
        if (packages.putIfAbsent(name, made) != null) {
            throw new IllegalArgumentException(name);
        }
        return made;
    }

    @Deprecated
    protected Package getPackage(String name) {
        Package own = getDefinedPackage(name);
        return own != null ? own : parent != null ? parent.getPackage(name) : Package.getPackage(name);
    }

    protected Package[] getPackages() {
        List<Package> found = new ArrayList<>(List.of(parent != null ? parent.getPackages() : Package.getPackages()));
        if (packages != null) {
            found.addAll(packages.values());
        }
        return found.toArray(new Package[0]);
    }

    public final Package[] getDefinedPackages() {
        if (packages != null) {
            return packages.values().toArray(new Package[0]);
        }
        List<Package> found = new ArrayList<>(List.of(Package.getPackages()));
        found.removeIf(it -> it.member.getClassLoader() != this);
        return found.toArray(new Package[0]);
    }

    public void setDefaultAssertionStatus(boolean enabled) {
        chooseAssertions(enabled, Assertions.EVERYWHERE);
    }

    public void setPackageAssertionStatus(String packageName, boolean enabled) {
        chooseAssertions(enabled, (packageName == null ? "" : packageName).concat("..."));
    }

    public void setClassAssertionStatus(String className, boolean enabled) {
        chooseAssertions(enabled, className);
    }

    public void clearAssertionStatus() {
        if (this instanceof Application) {
            Assertions.choose(null);
        }
    }

    /** No other loader has classes of its own. */
    private void chooseAssertions(boolean enabled, String scope) {
        if (this instanceof Application) {
            Assertions.choose((enabled ? "+" : "-").concat(scope));
        }
    }

    static ProtectionDomain domainOf(Class<?> type) {
        return Classes.moduleOf(type) == null ? Domains.CLASS_PATH : Domains.JDK;
    }

    private static final class Domains {
        static final ProtectionDomain JDK = new ProtectionDomain(null, null);
        static final ProtectionDomain CLASS_PATH =
                new ProtectionDomain(new CodeSource(Resources.root(), (CodeSigner[]) null), null, getSystemClassLoader(), null);
    }

    protected Class<?> findClass(String name) throws ClassNotFoundException {
        throw new ClassNotFoundException(name);
    }

    @Unsupported(Failures.DEFINING_CLASSES)
    protected final native Class<?> defineClass(byte[] bytes, int offset, int length);

    @Unsupported(Failures.DEFINING_CLASSES)
    protected final native Class<?> defineClass(String name, byte[] bytes, int offset, int length);

    @Unsupported(Failures.DEFINING_CLASSES)
    protected final native Class<?> defineClass(String name, byte[] bytes, int offset, int length, ProtectionDomain domain);

    @Unsupported(Failures.DEFINING_CLASSES)
    protected final native Class<?> defineClass(String name, ByteBuffer bytes, ProtectionDomain domain);

    public InputStream getResourceAsStream(String name) {
        URL found = getResource(name);
        try {
            return found == null ? null : found.openStream();
        } catch (IOException e) {
            return null;
        }
    }

    public URL getResource(String name) {
        URL found = parent == null ? null : parent.getResource(name);
        return found != null ? found : findResource(Objects.requireNonNull(name));
    }

    protected URL findResource(String name) {
        return null;
    }

    public Enumeration<URL> getResources(String name) throws IOException {
        List<URL> found = parent == null ? new ArrayList<>() : Collections.list(parent.getResources(name));
        found.addAll(Collections.list(findResources(Objects.requireNonNull(name))));
        return Collections.enumeration(found);
    }

    protected Enumeration<URL> findResources(String name) throws IOException {
        return Collections.emptyEnumeration();
    }

    public Stream<URL> resources(String name) {
        try {
            return Collections.list(getResources(name)).stream();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static InputStream getSystemResourceAsStream(String name) {
        return Resources.open(name);
    }

    public static URL getSystemResource(String name) {
        return Resources.locate(name);
    }

    public static Enumeration<URL> getSystemResources(String name) throws IOException {
        return getSystemClassLoader().getResources(name);
    }

    private static final class Platform extends ClassLoader {}

    private static final class Application extends ClassLoader {
        @Override
        public InputStream getResourceAsStream(String name) {
            return Resources.open(name);
        }

        @Override
        protected URL findResource(String name) {
            return Resources.locate(name);
        }

        @Override
        protected Enumeration<URL> findResources(String name) {
            return Collections.enumeration(Resources.locateAll(name));
        }
    }
}
